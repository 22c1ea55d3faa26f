# Where everything is on a MiSTer, for the other scripts to source. They set `program` to Alcove's folder first.
# At boot HOME may be unset and / is read-only, so nothing is left to a default.
# shellcheck shell=sh

card="${ALCOVE_MISTER_ROOT:-}/media/fat"
home="$card/alcove"
manifests="$home/manifests"
# What update_all has fetched.
download="$home/download"
startup="$card/linux/user-startup.sh"

export PATH="${PATH:-/sbin:/usr/sbin:/bin:/usr/bin}"
export HOME="$home"
# Makes $manifests the folder that commands read when they are given none.
export XDG_CONFIG_HOME="$card"
export ALCOVE_HOME="${ALCOVE_HOME:-$home/data}"
export ALCOVE_RUNTIME="${ALCOVE_RUNTIME:-${ALCOVE_MISTER_ROOT:-}/run/alcove}"

updater_pid="$ALCOVE_RUNTIME/update.pid"

node="$home/node/node"
[ -f "$node" ] || node=node

alcove() {
  "${ALCOVE_NODE:-$node}" "$program/dist/bin/alcove.cjs" "$@"
}

# A release is known by its list of checksums, of which `installed` is a copy.
has_new_download() {
  [ -f "$download/MD5SUMS" ] && ! cmp -s "$download/MD5SUMS" "$download/installed"
}

# Whether a downloaded release is being installed now, by the process $updater. Ids are reused, so its name is checked too.
is_updating() {
  { read -r updater <"$updater_pid" && tr '\0' '\n' <"/proc/$updater/cmdline" | grep -q 'install\.sh$'; } 2>/dev/null
}
