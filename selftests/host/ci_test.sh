#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What .ci/run runs and how it adds that up, with a stand-in for make.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

# ci_with STATUS FAILURES CASES [OPTION]: make runs CASES of a "case" on its arguments,
# and otherwise passes in silence. Each stage counts as one test.
ci_with()
{
	local status=0

	cat >./make <<-END
		#!/bin/sh
		cd "$PWD"
		echo "\$*\${EXCEPT:+ in part}" >>stages
		case "\$*" in $3 esac
	END
	chmod +x make
	env -u EXCEPT PATH="$PWD:$PATH" "$ROOT/.ci/run" "${@:4}" >out || status=$?
	cat out
	expect_eq "$(tail -n 1 out)" "$(($(wc -l <stages) - $2)) passed, $2 failed"
	expect_eq $status "$1"
}

a_full_run_has_every_stage_whole_and_all_five_kernels()
{
	ci_with 0 0 '' --full
	expect_eq "$(grep -cxE 'test|test-guest KERNEL=(6\.1|rt|debug|latest)' stages)" 5
	expect_eq "$(grep -cxE 'test-(arm64|compat|deb|realtime|vm)|lint|cross|fuzz|demo' stages)" 9
}

a_plain_run_leaves_out_only_what_the_manual_says()
{
	ci_with 0 0 '' --full
	sort stages >full
	rm stages
	ci_with 0 0 ''
	expect_eq "$(sed 's/ in part//' stages | sort | comm -3 full - | paste -sd,)" \
		'test-arm64,test-guest KERNEL=latest'
	expect_eq "$(sed -n 's/^test-\(guest KERNEL=\)\?\(.*\) in part/\2/p' stages | sort | xargs)" \
		'6.1 debug rt vm'
	expect_eq "$(grep -c 'in part' stages)" 4
}

a_plain_run_has_all_of_the_drivers_tests_on_the_debug_kernel()
{
	ci_with 0 0 '*debug) printenv TESTS EXCEPT >given ;;'
	(cd "$ROOT/selftests" && printf '%s\n' {debug,driver}/*_test.*) | tr / : >programs
	grep -E "$(sed -n 1p given)" programs | grep -Ev "$(sed -n 2p given)" | diff programs -
}

# An empty EXCEPT is how a caller asks "make test" for the stress tests.
only_a_full_run_asks_for_the_stress_tests()
{
	ci_with 0 0 'test) env >given ;;' --full
	grep -x EXCEPT= given
	rm stages
	ci_with 0 0 'test) env >given ;;'
	expect_eq "$(sed -n '/^EXCEPT=/p' given)" ''
}

# left_out_by_make [VARIABLE=VALUE]: the pattern that "make test" itself would set as EXCEPT.
left_out_by_make()
{
	env -u EXCEPT -u TESTS -u MAKEFLAGS make -n -C "$ROOT" MAKE=true test "$@" >recipe
	sed -n "s/^EXCEPT='\(.*\)' scripts.run-tests .*/\1/p" recipe
}

make_test_leaves_out_the_stress_tests_unless_programs_are_chosen()
{
	local choice

	(cd "$ROOT/selftests" && printf '%s\n' */*_test.*) | tr / : >programs
	expect_eq "$(grep -E "$(left_out_by_make)" programs | cut -d. -f1 | xargs)" \
		'driver:abuse_test driver:exercise_test driver:module_test'
	for choice in EXCEPT= EXCEPT=ctl TESTS=driver; do
		expect_eq "$(left_out_by_make "$choice")" ''
		grep scripts/run-tests recipe
	done
}

except_leaves_out_some_of_the_selected_programs()
{
	export MCS85_BUILD=$PWD TESTS='^host:(tap|vm)_test'

	EXCEPT=:vm_ "$ROOT/scripts/run-tests" host >out
	expect_eq "$(grep -o 'host:[^ ]*' out)" host:tap_test.sh
	EXCEPT='(' expect_error 1 'EXCEPT is not an extended' "$ROOT/scripts/run-tests" host
}

a_failing_stage_fails_the_run_and_stops_no_other()
{
	ci_with 1 1 'test) echo 0 passed, 0 failed; exit 2 ;;'
	grep -q ^test-vm stages
}

a_failure_after_the_first_lane_has_ended_counts()
{
	ci_with 1 1 '*debug)
		while [ -e out ] && ! grep -q "test-vm: status" out; do sleep 0.1; done
		sleep 1; exit 2 ;;' --full
	grep -q 'debug: status 2' out
}

tap_run a_full_run_has_every_stage_whole_and_all_five_kernels \
	a_plain_run_leaves_out_only_what_the_manual_says \
	a_plain_run_has_all_of_the_drivers_tests_on_the_debug_kernel \
	only_a_full_run_asks_for_the_stress_tests \
	make_test_leaves_out_the_stress_tests_unless_programs_are_chosen \
	except_leaves_out_some_of_the_selected_programs \
	a_failing_stage_fails_the_run_and_stops_no_other \
	a_failure_after_the_first_lane_has_ended_counts
