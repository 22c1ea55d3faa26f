#!/bin/sh
# Tries Alcove on this board, and only then puts it in place and starts it. It can be run again after a power cut.
# With --at-boot it only puts the files in place, for S99alcove, which is about to start them.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"
. "$program/init/mister/peek.sh"

# Where the new version waits.
case "$program" in
  */download/new/program) new="$download/new" ;;
  *) new="$home/new" ;;
esac

refuse() {
  printf '\n%s\n' "$1"
  echo 'Nothing was changed.'
  exit 1
}

give_up() {
  printf '\n%s\n' "$1"
  echo 'The installation is not complete. Run Alcove_Install again once that is mended.'
  exit 1
}

check_files() {
  [ ! -d "$new/program" ] || (cd "$new/program" && md5sum -c MD5SUMS) >/dev/null 2>&1 ||
    refuse 'Some files of the zip are missing or damaged. Unpack it again.'
}

check_node() {
  [ ! -f "$new/node/node" ] || node="$new/node/node"
  command -v "${ALCOVE_NODE:-$node}" >/dev/null ||
    refuse "Node is missing. Copy bin/node from Node's linux-armv7l release (20.19 or later) to alcove/node/node on the card."
  version="$("${ALCOVE_NODE:-$node}" -p 'process.getBuiltinModule("node:crypto").hash("md5", "") && (process.features.require_module || process.exit(1)) && process.version')" ||
    refuse "Node does not run on this board, or is older than 20.19 (or is 21 to 22.11). Replace ${node#"$card"/} with bin/node from Node's linux-armv7l release."
  echo "Node $version works."
}

# A real mount, read from outside. All of it is in memory.
check_fuse() (
  trial="$ALCOVE_RUNTIME/trial-$$"
  export ALCOVE_HOME="$trial/data" ALCOVE_RUNTIME="$trial/run" XDG_CONFIG_HOME="$trial/config"
  umask 077
  mkdir -p "$trial/games" || exit 1
  echo works >"$trial/games/Trial.rom"
  echo '{ apiVersion: alcove/v1, kind: FacetView, metadata: { name: trial }, spec: { source: games, mount: view } }' \
    >"$trial/trial.yaml"
  said="$(alcove apply -f "$trial/trial.yaml" 2>&1)" && [ "$(cat "$trial/view/A-Z/T/Trial.rom")" = works ]
  result=$?
  # A worker may still be writing its last line.
  alcove down >/dev/null 2>&1 && { rm -rf "$trial" 2>/dev/null || { sleep 1 && rm -rf "$trial"; }; }
  [ "$result" = 0 ] || echo "$said"
  exit "$result"
)

# Moves the folder $1 out of $new, if it holds the file $2. The old folder is deleted only once the new one has its name.
put_in_place() {
  rm -rf "$home/old" || return 1
  [ -f "$new/$1/$2" ] || return 0
  [ ! -e "$home/$1" ] || mv "$home/$1" "$home/old" || return 1
  mv "$new/$1" "$home/$1" && sync || return 1
  # Some drivers can't delete a script that is still running. The next installation then does.
  rm -rf "$home/old" 2>/dev/null || true
}

# The menu closes this terminal next, which would end a service that has not yet left it.
start_service() {
  sh "$program/init/S99alcove" start
  for _ in $(seq 30); do
    sleep 1
    said="$(sh "$program/init/S99alcove" status)" && return 0
  done
  echo "$said"
  return 1
}

main() {
  [ "$new" = "$download/new" ] || ! is_updating || refuse 'Alcove is being updated. Try again in a few minutes.'
  echo 'Checking this board...'
  check_files
  check_node
  check_fuse || refuse 'Alcove could not mount a folder on this board.'
  echo 'FUSE works.'

  [ "${1:-}" = --at-boot ] || [ ! -f "$home/program/init/S99alcove" ] ||
    sh "$home/program/init/S99alcove" stop >/dev/null 2>&1
  echo 'Installing...'
  put_in_place node node && put_in_place program MD5SUMS || give_up 'The files could not be moved. Is the card full or locked?'
  rm -rf "$new"
  program="$home/program"
  . "$program/init/mister/board.sh"
  if [ "${1:-}" = --at-boot ]; then
    echo "Alcove $(cat "$program/dist/version") is installed."
    return
  fi

  if [ ! -d "$manifests" ]; then
    rm -rf "$manifests.new"
    cp -r "$program/init/mister/manifests" "$manifests.new" && mv "$manifests.new" "$manifests" ||
      give_up 'The starter manifests could not be written.'
  fi
  import_peek || give_up "Peek's data was not brought over (see above), so Peek stays. To do without it, rename the folder peek/data."
  # Whichever of these fails, the board goes on starting just one of the two.
  alcove setup mister || give_up 'Alcove could not be added to linux/user-startup.sh.'
  stop_peek || { alcove setup mister --remove; give_up 'Peek could not be turned off.'; }
  sync
  start_service || give_up 'Alcove did not start.'

  printf '\nAlcove %s is installed, and starts at every boot.\n' "$(cat "$program/dist/version")"
  echo 'Load a core, and open the folder "### Peek ###" among its games.'
}

# One line, so that the shell has read it all before this file is moved.
main "$@"; exit
