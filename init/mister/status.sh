#!/bin/sh
# Says whether Alcove runs, and what it is doing.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"

echo "Alcove $(cat "$program/dist/version")"
[ ! -d "$home/new/program" ] || echo 'A zip has been unpacked but not installed. Run Alcove_Install.'
[ "$program" != "$home/new/program" ] || exit 3
sh "$program/init/S99alcove" status
running=$?
echo
alcove status
exit "$running"
