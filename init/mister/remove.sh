#!/bin/sh
# Stops Alcove and takes it out of the boot. Manifests, favourites and recent plays stay on the card.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"
. "$program/init/mister/peek.sh"

# `alcove setup mister --remove` for a board whose Node is gone. A block that has lost its end would take other lines with it.
remove_block() {
  grep -qs '^# >>> alcove >>>' "$startup" || return 0
  [ "$(grep -o '^# [<>]* alcove' "$startup" | tr -cd '<>')" = '>>><<<' ] ||
    { echo "Alcove's block in linux/user-startup.sh is damaged. Delete it by hand."; return 1; }
  sed -i '/^# >>> alcove >>>/,/^# <<< alcove <<</d' "$startup"
}

result=0
if (alcove --version; exit) >/dev/null 2>&1; then
  sh "$program/init/S99alcove" stop || result=1
  alcove setup mister --remove || result=1
else
  sh "$program/init/S99alcove" stop >/dev/null 2>&1
  remove_block || result=1
fi
restore_peek || result=1
# Only the empty folders that were mounted on: rmdir takes no other.
for storage in "$card" "$card"/../usb[0-5]; do
  rmdir "$storage"/*/'### Peek ###' "$storage"/games/*/'### Peek ###' 2>/dev/null
done
rmdir "$card/_Alcove" 2>/dev/null
sync

echo
if [ "$result" = 0 ]; then
  echo 'Alcove has stopped, and will not start again. Alcove_Install brings it back.'
  echo 'Your manifests and favourites are in the folder alcove. Delete that folder to be rid of everything.'
else
  echo 'Alcove could not be removed whole: see above.'
fi
exit "$result"
