#!/bin/sh
# SPDX-License-Identifier: MIT
# as-pi.sh COMMAND [ARG...]: run a program that wants to be on a Raspberry Pi 4. Needs root.
#
# gpiozero takes the model from /proc/cpuinfo, so the program gets a copy that names one.
# lgpio makes a FIFO in $LG_WD, which a directory that mcs85-vm shares cannot hold.
set -e

[ $# -gt 0 ] || { echo "usage: as-pi.sh COMMAND [ARG...]" >&2; exit 2; }
export LG_WD="${LG_WD:-/tmp}"
# shellcheck disable=SC2016 # for the inner shell
exec unshare --mount sh -ec '
	info=$(mktemp)
	{ cat /proc/cpuinfo; printf "Revision\t: c03114\n"; } >"$info"
	chmod 444 "$info"
	mount --bind "$info" /proc/cpuinfo
	rm "$info"
	exec "$@"' as-pi.sh "$@"
