#!/bin/sh
# The `alcove` command on a MiSTer, for those who log in.
program="${ALCOVE_MISTER_ROOT:-}/media/fat/alcove/program"
[ -d "$program" ] || { echo 'Alcove is not installed. Run Alcove_Install from the Scripts menu.' >&2; exit 1; }
. "$program/init/mister/board.sh"
alcove "$@"
