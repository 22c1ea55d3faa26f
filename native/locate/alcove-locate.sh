#!/bin/sh
# Stands in for alcove-locate.c where that could not be compiled. It gives the same results, and never asks the server.
exec "${ALCOVE_NODE:-node}" "$(dirname "$(readlink -f "$0")")/alcove.cjs" find --locate -- "$@"
