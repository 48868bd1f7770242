#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# How long a user waits for an emulated guest, beside the last release's mcs85-vm. The
# two take turns, with all built and cached. Fails if a target is missed.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
. "$ROOT/selftests/compat/release.sh"

ROUNDS=3
TIMEFORMAT='%R %U %S'
export MCS85_ACCEL=tcg

# once TREE BUILD-DIRECTORY ARGUMENT...: print the wall time and the CPU time.
once()
{
	{ time MCS85_BUILD=$2 quietly "$1/tools/mcs85-vm" "${@:3}" </dev/null 2>&3; } 3>&2 2>seconds
	awk '{ print $1, $2 + $3 }' seconds
}

# median FILE COLUMN, without the first round, which fills the caches.
median()
{
	tail -n +2 "$1" | cut -d' ' -f"$2" | sort -g | sed -n $((ROUNDS / 2 + 1))p
}

# compare NAME LIMIT ARGUMENT...: a row of the table. LIMIT is for the ratio of wall times.
compare()
{
	local round

	rm -f ours theirs
	for ((round = 0; round <= ROUNDS; round++)); do
		once "$ROOT" "$BUILD" "${@:3}" >>ours
		once "$RELEASED" "$RELEASED/build" "${@:3}" >>theirs
	done
	echo "$1 $2 $(median ours 1) $(median theirs 1) $(median ours 2) $(median theirs 2)" | awk '{
		printf "%-12s %6.1f %8.1f %6.2f %6s %-7s %6.1f %8.1f %6.2f\n", $1, $3, $4, $3 / $4, $2,
		       $3 / $4 <= $2 ? "ok" : "MISSED", $5, $6, $5 / $6 }'
}

install_packages test
build_release
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
printf '%s\n' 'def test_ram(mcs85_8155):' '    assert mcs85_8155.peek(0) == 0' >test_one.py

printf '%-12s %-37s %s\n' '' '  wall time, s' '  CPU time, s'
printf '%-12s %6s %8s %6s %6s %-7s %6s %8s %6s\n' guest ours release ratio target '' ours release ratio
{
	compare true 0.333 true
	compare host-pytest 0.5 --host /usr/bin/pytest --mcs85=kernel test_one.py
} | tee table
! grep -q MISSED table
