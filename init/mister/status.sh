#!/bin/sh
# Says whether Alcove runs, and what it is doing.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"

echo "Alcove $(cat "$program/dist/version")"
[ ! -d "$home/new/program" ] || echo 'A zip has been unpacked but not installed. Run Alcove_Install.'
[ "$program" != "$home/new/program" ] || exit 3
if is_updating; then
  echo 'A newer version is being installed. Alcove starts when that is done.'
elif has_new_download && cmp -s "$download/MD5SUMS" "$download/refused"; then
  echo 'The version that update_all has fetched could not be installed. Alcove_Install tries again, and says why.'
elif has_new_download; then
  echo 'update_all has fetched a version that is not installed yet. Reboot, or run Alcove_Install.'
fi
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
