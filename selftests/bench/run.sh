#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Measure mcs85 beside gpio-sim and timerfd, print a table, and write bench.tsv in
# the build directory. Fails if a target is missed.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

# measure FILE COMMANDS MCS85-VM-OPTION...
measure()
{
	"$ROOT/tools/mcs85-vm" --selftests --timeout 2400 "${@:3}" sh -ec "cd selftests/bench; $2" \
		</dev/null >"$BUILD/$1"
}

mkdir -p "$BUILD"
note "counting instructions"
measure bench.icount 'modprobe gpio-sim; ./bench; ./library' --kernel latest --icount
note "measuring wall time on two CPUs"
measure bench.wall 'modprobe gpio-sim; ./bench; ./mcs85run.sh' --kernel latest --cpus 2
note "measuring the lateness of other tasks"
measure bench.rt ./lateness --kernel rt --icount
measure bench.stock ./lateness --kernel 6.12 --icount
note "timing GPIO events"
measure bench.prompt ./prompt --kernel latest --icount
awk -v tsv="$BUILD/bench.tsv" -f "$ROOT/selftests/bench/report.awk" \
	"$BUILD"/bench.{icount,wall,rt,stock,prompt}
