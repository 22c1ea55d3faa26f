#!/bin/sh
# Installs the release that update_all has put in alcove/download. This file comes with it, as install.sh.
# The downloaded files stay where they are, since the Downloader would fetch any that went missing again.
# With --at-boot, nobody is watching and nothing of Alcove's runs yet.

program="${ALCOVE_MISTER_ROOT:-}/media/fat/alcove/program"
. "$(dirname "$0")/board.sh"

# Each of the zips holds one folder. Node seldom changes, and is most of the bytes.
unpack() {
  echo 'Unpacking what update_all has fetched...'
  rm -rf "$download/new" && mkdir "$download/new" && unzip -q "$download/program.zip" -d "$download/new" || return 1
  node_line="$(echo "$release" | grep ' node\.zip$')" || return 0
  [ -f "$home/node/node" ] && grep -qsxF "$node_line" "$download/installed" && return 0
  unzip -q "$download/node.zip" -d "$download/new"
}

install_release() {
  release="$(cat "$download/MD5SUMS")"
  if ! (cd "$download" && md5sum -c MD5SUMS) >/dev/null 2>&1; then
    echo "update_all has not fetched all of Alcove's files. Run it again. Nothing was changed."
    return 1
  fi
  if ! unpack; then
    echo 'The files could not be unpacked. Is the card full? Nothing was changed.'
  elif sh "$download/new/program/init/mister/install.sh" "$@"; then
    echo "$release" >"$download/installed" && rm -f "$download/refused" && sync
    return
  fi
  # Trying it again at every boot would wear the card, and keep the older version waiting.
  rm -rf "$download/new"
  echo "$release" >"$download/refused"
  return 1
}

main() {
  if is_updating; then
    echo 'Alcove is being updated, and starts when that is done. Look at Alcove_Status in a few minutes.'
    return 1
  fi
  if [ "${1:-}" = --at-boot ]; then
    has_new_download && ! cmp -s "$download/MD5SUMS" "$download/refused" || return 0
  elif ! has_new_download && [ -f "$program/init/mister/install.sh" ] && [ -f "$home/node/node" ]; then
    exec sh "$program/init/mister/install.sh"
  fi
  (umask 077 && mkdir -p "$ALCOVE_RUNTIME") && echo $$ >"$updater_pid" || return 1
  trap 'rm -f "$updater_pid"' EXIT
  install_release "$@"
}

# One line, so that the shell has read it all before the Downloader can replace this file.
main "$@"; exit
