#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What must come in time, on the rt kernel and on a stock one. Under -icount a nanosecond
# is an instruction, so the host's speed has no say in it.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

# Two results for each of lateness's 15 loads but the last two, and one for each of these.
PROMPT=(quiet-line uart-38400-beside-a-watch pulse-widths top-rate-strobes top-rate-watch own-edges
	densest-38400-beside-a-watch cpu-is-left)
BETWEEN_TICKS=(uart-115200-between-ticks text-115200-between-ticks)
PER_KERNEL=$((2 * 15 - 2 + ${#PROMPT[@]}))

# measure LABEL COMMANDS MCS85-VM-OPTION...: each line gets the label in front.
measure()
{
	"$ROOT/tools/mcs85-vm" --selftests --icount --timeout 2400 "${@:3}" \
		sh -ec "cd selftests/bench; $2" </dev/null | sed "s/^/$1 /"
}

measure_all()
{
	measure rt "./lateness; ./prompt ${PROMPT[*]}" --kernel rt
	measure 6.12 "./lateness; ./prompt ${PROMPT[*]} ${BETWEEN_TICKS[*]}" --kernel 6.12
	# With no APIC, a CPU cannot interrupt itself, as on a Raspberry Pi 1.
	measure no-apic './prompt own-edges' --kernel 6.12 --kernel-arg nolapic
}

echo "TAP version 13"
echo "1..$((2 * PER_KERNEL + ${#BETWEEN_TICKS[@]} + 1))"
measure_all | awk '
	function result(met, what) {
		print (met ? "ok " : "not ok ") ++number, "on " $1 ", " $2 " " what
		failed += !met
	}
	NF == 4 { result($3 == $4, "gets " $3 " right of " $4) }
	NF == 6 {
		limit = $1 == "rt" ? $4 : 1000
		result($3 <= limit, "makes a task " $3 " us late, of " limit " allowed")
		if ($6)
			result($5 <= $6, "keeps a caller waiting " $5 " us, of " $6 " allowed")
	}
	END { exit failed > 0 }'
