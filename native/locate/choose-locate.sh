#!/bin/sh
# `alcove-locate` in the npm package, which has a program for each processor. A 64-bit kernel may run a 32-bit system, so
# the loader must be there too. With no program that fits, `alcove find` gives the same results.
self=$(readlink -f "$0")
read -r machine 2>/dev/null </proc/sys/kernel/arch || machine=$(uname -m)
case $machine in
  x86_64) [ -e /lib64/ld-linux-x86-64.so.2 ] && exec "$self-x64" "$@" ;;
  aarch64 | armv[78]l)
    [ -e /lib/ld-linux-aarch64.so.1 ] && exec "$self-arm64" "$@"
    [ -e /lib/ld-linux-armhf.so.3 ] && exec "$self-arm" "$@"
    ;;
esac
exec "${ALCOVE_NODE:-node}" "${self%/*}/alcove.cjs" find --locate -- "$@"
