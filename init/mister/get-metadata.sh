#!/bin/sh
# Fetches genres, years and makers for the systems that have games.

program="$(cd "$(dirname "$0")/../.." && pwd)"
. "$program/init/mister/board.sh"

echo "Fetching libretro's metadata for your games."
if alcove metadata; then
  echo
  echo 'Each view takes it up when its core is next loaded.'
else
  echo
  echo 'Not everything could be fetched. The files that you had are kept.'
  exit 1
fi
