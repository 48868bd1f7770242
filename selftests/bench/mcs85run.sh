#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The speed of "mcs85run --speed max" in emulated MHz: the median of five runs
# of each program. Runs in a guest, on the default chips.

set -eu

here=$(dirname "$0")

# measure PROGRAM CLOCKS
measure() {
	rates=
	for _ in 1 2 3 4 5; do
		stats=$(mcs85run --speed max --clocks "$2" --stats "$here/mcs85run-$1.hex" 2>&1) || {
			echo "$stats" >&2
			exit 1
		}
		stats=${stats% MHz}
		rates="$rates${stats##* }
"
	done
	echo "$1 $(printf %s "$rates" | sort -g | sed -n 3p)"
}

measure compute 30000000
measure port-write 4000000
mcs85ctl reset i8155-0
