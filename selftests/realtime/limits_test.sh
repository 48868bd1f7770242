#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What must come in time, on the rt kernel and on a stock one. Under -icount a nanosecond
# is an instruction, so the host's speed has no say in it.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

# Two results for each of lateness's 13 loads but the last two, and one for each of prompt's 7.
PER_KERNEL=$((2 * 13 - 2 + 7))

# Each line gets the kernel's name in front.
measure()
{
	"$ROOT/tools/mcs85-vm" --kernel "$1" --selftests --icount --timeout 2400 \
		sh -ec 'cd selftests/bench; ./lateness; ./prompt' </dev/null | sed "s/^/$1 /"
}

echo "TAP version 13"
echo "1..$((2 * PER_KERNEL))"
{ measure rt; measure 6.12; } | awk '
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
