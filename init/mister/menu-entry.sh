#!/bin/sh
# An entry of the Scripts menu. It runs the first of these that is there: a new version waits in alcove/new or
# alcove/download until Install has tried it.
home="${ALCOVE_MISTER_ROOT:-}/media/fat/alcove"
for script in @SCRIPTS@; do
  [ -f "$home/$script" ] && exec sh "$home/$script"
done
if [ -f "$home/download/install.sh" ] || [ -f "$home/new/program/init/mister/install.sh" ]; then
  echo 'Alcove is not installed yet. Run Alcove_Install.'
else
  echo 'Alcove is not on this card. Unpack alcove-mister.zip at the root of the card, then run Alcove_Install.'
fi
exit 1
