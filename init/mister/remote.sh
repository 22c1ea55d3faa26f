#!/bin/sh
# Turns the web page on, and shows its address for a phone. It stays on, through reboots, until Alcove_Remote_Off.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"

# The server may be started from here, and must not share CPU 1 with the MiSTer's main loop.
taskset -p 1 $$ >/dev/null 2>&1

if ! alcove serve --url remote >/dev/null 2>&1; then
  echo 'Starting the remote...'
  if alcove status Server/remote >/dev/null 2>&1; then
    said="$(alcove apply -f "$manifests" 2>&1)"
  else
    # The board has no file names worth keeping in memory.
    said="$(alcove add server remote "${ALCOVE_REMOTE_LISTEN:-0.0.0.0:7878}" --set memory=0 -f "$manifests" 2>&1)"
  fi
fi

if ! address="$(alcove serve --url remote --qr 2>/dev/null)"; then
  printf '%s\n\nThe remote did not start: see above.\n' "$said"
  exit 1
fi
echo "$address"
case "$address" in
  http://127.*) echo 'No phone can reach this address. Connect the MiSTer to your network, and run this again.' ;;
  *) echo 'Scan the code with a phone on the same network. Whoever has it can use this MiSTer.' ;;
esac
echo 'Alcove_Remote_Off turns the remote off.'
