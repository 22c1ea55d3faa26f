#!/bin/sh
# Stops Alcove and takes it out of the boot. Manifests, favourites and recent plays stay on the card.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"
. "$program/init/mister/peek.sh"

result=0
sh "$program/init/S99alcove" stop || result=1
alcove setup mister --remove || result=1
restore_peek || result=1
# Only the empty folders that were mounted on: rmdir takes no other.
for storage in "$card" "$card"/../usb[0-5]; do
  rmdir "$storage"/*/'### Peek ###' "$storage"/games/*/'### Peek ###' 2>/dev/null
done
sync

echo
if [ "$result" = 0 ]; then
  echo 'Alcove has stopped, and will not start again. Alcove_Install brings it back.'
  echo 'Your manifests and favourites are in the folder alcove. Delete that folder to be rid of everything.'
else
  echo 'Alcove could not be removed whole: see above.'
fi
exit "$result"
