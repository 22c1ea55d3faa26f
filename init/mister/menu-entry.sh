#!/bin/sh
# An entry of the Scripts menu. A zip's files wait in alcove/new until Install has tried them.
for program in @FOLDERS@; do
  program="${ALCOVE_MISTER_ROOT:-}/media/fat/alcove/$program"
  [ -f "$program/init/mister/@SCRIPT@" ] && exec sh "$program/init/mister/@SCRIPT@"
done
echo 'Alcove is not on this card. Unpack alcove-mister.zip at the root of the card, then run Alcove_Install.'
exit 1
