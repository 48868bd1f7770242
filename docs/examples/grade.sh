#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# grade.sh IMAGE: does it store the largest of the four bytes at 2000H in 2010H?
# The exit status is 0 if every case passes, 1 if not, and 2 if IMAGE could not be run.

image=$1
status=0

# check LARGEST BYTE...
check() {
	largest=$1
	shift
	if ! report=$(printf %b "$(printf '\\0%o' "$@")" |
		mcs85run --local --speed max --no-warnings --until hlt --clocks 10000 \
			--report - --dump 0x2010-0x2010 -- "$image" -@0x2000 2>&1); then
		case $report in
		*'"reason": '*) echo "FAIL $*: it did not halt" ;;
		*) echo "$report" >&2; exit 2 ;;
		esac
		status=1
		return
	fi

	# With jq, this is: jq '.memory[0]'
	got=$(echo "$report" | sed 's/.*"memory": \[\(.*\)\].*/\1/')
	if [ "$got" = "$largest" ]; then
		echo "pass $*"
	else
		echo "FAIL $*: $got is not $largest"
		status=1
	fi
}

check 9 3 9 4 1
check 8 2 4 6 8
check 200 200 100 127 7
exit $status
