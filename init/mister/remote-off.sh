#!/bin/sh
# Turns the web page off, which frees its port and its memory.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"

if alcove status Server/remote >/dev/null 2>&1; then
  alcove rm Server/remote -f "$manifests" || exit 1
fi
echo 'The remote is off. Alcove_Remote turns it on.'
