#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Measure mcs85 beside gpio-sim and timerfd, print a table, and write bench.tsv in
# the build directory. Fails if a target is missed.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

# measure FILE [MCS85-VM-OPTION...]
measure()
{
	"$ROOT/tools/mcs85-vm" --kernel latest --selftests "${@:2}" sh -ec \
		'cd selftests/bench; modprobe gpio-sim; ./bench; ./mcs85run.sh' </dev/null >"$1"
}

mkdir -p "$BUILD"
note "counting instructions"
measure "$BUILD/bench.icount" --icount
note "measuring wall time on two CPUs"
measure "$BUILD/bench.wall" --cpus 2
awk -v tsv="$BUILD/bench.tsv" -f "$ROOT/selftests/bench/report.awk" \
	"$BUILD/bench.icount" "$BUILD/bench.wall"
