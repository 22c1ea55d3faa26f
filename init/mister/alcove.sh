#!/bin/sh
# The `alcove` command on a MiSTer, for those who log in.
program="${ALCOVE_MISTER_ROOT:-}/media/fat/alcove/program"
. "$program/init/mister/board.sh"
alcove "$@"
