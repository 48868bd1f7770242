#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# How .ci/run adds up its stages, with a stand-in for make.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

# ci_with STATUS FAILURES CASES: make runs CASES of a "case" on its arguments, and
# otherwise passes in silence. Each stage counts as one test.
ci_with()
{
	local status=0

	cat >./make <<-END
		#!/bin/sh
		cd "$PWD"
		echo "\$*" >>stages
		case "\$*" in $3 esac
	END
	chmod +x make
	PATH=$PWD:$PATH "$ROOT/.ci/run" >out || status=$?
	cat out
	expect_eq "$(tail -n 1 out)" "$(($(wc -l <stages) - $2)) passed, $2 failed"
	expect_eq $status "$1"
}

all_five_kernels_are_tested()
{
	ci_with 0 0 ''
	expect_eq "$(grep -cxE 'test|test-guest KERNEL=(6\.1|rt|debug|latest)' stages)" 5
}

a_failing_stage_fails_the_run_and_stops_no_other()
{
	ci_with 1 1 'test) echo 0 passed, 0 failed; exit 2 ;;'
	grep -qx test-vm stages
}

a_failure_after_the_first_lane_has_ended_counts()
{
	ci_with 1 1 '*debug)
		while [ -e out ] && ! grep -q "test-vm: status" out; do sleep 0.1; done
		sleep 1; exit 2 ;;'
	grep -q 'debug: status 2' out
}

tap_run all_five_kernels_are_tested a_failing_stage_fails_the_run_and_stops_no_other \
	a_failure_after_the_first_lane_has_ended_counts
