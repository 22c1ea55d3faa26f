#!/bin/sh
# Says whether Alcove runs, and what it is doing.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"

echo "Alcove $(cat "$program/dist/version")"
[ ! -d "$home/new/program" ] || echo 'A zip has been unpacked but not installed. Run Alcove_Install.'
[ "$program" != "$home/new/program" ] || exit 3
if ! grep -qs S99alcove "$startup"; then
  echo 'Alcove does not start at boot. Run Alcove_Install.'
elif grep -q "$(printf '\r')" "$startup"; then
  echo 'linux/user-startup.sh was saved for Windows, so nothing in it starts at boot. Alcove_Install mends it.'
fi
sh "$program/init/S99alcove" status
running=$?
echo
alcove status
exit "$running"
