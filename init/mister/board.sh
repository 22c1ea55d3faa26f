# Where everything is on a MiSTer, for the other scripts to source. They set `program` to Alcove's folder first.
# At boot HOME may be unset and / is read-only, so nothing is left to a default.
# shellcheck shell=sh

card="${ALCOVE_MISTER_ROOT:-}/media/fat"
home="$card/alcove"
manifests="$home/manifests"
startup="$card/linux/user-startup.sh"

export PATH="${PATH:-/sbin:/usr/sbin:/bin:/usr/bin}"
export HOME="$home"
# Makes $manifests the folder that commands read when they are given none.
export XDG_CONFIG_HOME="$card"
export ALCOVE_HOME="${ALCOVE_HOME:-$home/data}"
export ALCOVE_RUNTIME="${ALCOVE_RUNTIME:-${ALCOVE_MISTER_ROOT:-}/run/alcove}"

node="$home/node/node"
[ -f "$node" ] || node=node

alcove() {
  "${ALCOVE_NODE:-$node}" "$program/dist/bin/alcove.cjs" "$@"
}
