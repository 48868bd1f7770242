#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# How "make test" counts what test programs print.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"
. "$ROOT/selftests/python/pytest.sh"

OK='ok 1 selftests: suite: name'

# count RUNNER-VERDICT LINE...: print "PASSED FAILED SKIPPED" for one program.
count()
{
	rm -f totals
	{
		echo '# selftests: suite: name'
		printf '# %s\n' "${@:2}"
		echo "$1"
	} | awk -v expected="suite:name ${ALSO_EXPECTED-}" -v totals=totals \
		-f "$ROOT/scripts/tap.awk" >&2
	cat totals
}

each_result_counts()
{
	expect_eq "$(count "$OK" 1..2 'ok 1 a' '# not ok, but a comment' 'ok 2 b')" '2 0 0'
	expect_eq "$(count "not $OK # exit=1" 1..2 'ok 1 a' 'not ok 2 b')" '1 1 0'
}

a_failure_counts_even_if_the_program_exits_with_0()
{
	expect_eq "$(count "$OK" 1..1 'not ok 1 a')" '0 1 0'
	expect_eq "$(count "$OK" 1..1 'ok 1 a' 'Bail out!')" '1 1 0'
}

a_skip_is_not_a_pass()
{
	expect_eq "$(count "$OK" 1..2 'ok 1 a' 'ok 2 b # SKIP no root')" '1 0 1'
	expect_eq "$(count "$OK # SKIP" 'no root')" '0 0 1'
	expect_eq "$(count "$OK # SKIP" 1..1 'not ok 1 a')" '0 1 0'
}

a_missing_empty_or_broken_plan_fails()
{
	expect_eq "$(count "$OK" 'ok 1 a')" '1 1 0'
	expect_eq "$(count "$OK" 1..0)" '0 1 0'
	expect_eq "$(count "$OK" 1..2 'ok 1 a')" '1 1 0'
	expect_eq "$(count "$OK" 1..1 'ok 1 a' 'ok 2 b')" '2 1 0'
}

a_plan_that_follows_the_results_fails()
{
	expect_eq "$(count "$OK" 'ok 1 a' 1..1)" '1 1 0'
	expect_eq "$(count "$OK" 1..2 'ok 1 a' 1..1)" '1 1 0'
}

a_pytest_run_that_stops_early_with_status_0_fails()
{
	printf '%s\n' 'import pytest' 'def test_a(): pass' 'def test_stop(): pytest.exit("", 0)' \
		'def test_b(): pass' >test_it.py
	pytest_tap "${PYTEST[@]}" -k 'not stop' >out
	expect_eq "$(xargs <out)" '1..2 ok 1 test_it.py::test_a ok 2 test_it.py::test_b'
	pytest_tap "${PYTEST[@]}" >out && fail "it passed"
	expect_eq "$(head -n 1 out)" 1..3
}

a_crash_or_timeout_fails()
{
	expect_eq "$(count "not $OK # exit=139" 1..1 'ok 1 a')" '1 1 0'
	expect_eq "$(count "not $OK # exit=1" 1..1 'ok 1 a')" '1 1 0'
	expect_eq "$(count "not $OK # TIMEOUT 45 seconds" 1..1 'ok 1 a')" '1 1 0'
}

a_program_that_never_reports_fails()
{
	expect_eq "$(count '' 1..1 'ok 1 a')" '1 1 0'
	expect_eq "$(ALSO_EXPECTED=suite:other count "$OK" 1..1 'ok 1 a')" '1 1 0'
}

tap_run each_result_counts a_failure_counts_even_if_the_program_exits_with_0 \
	a_skip_is_not_a_pass a_missing_empty_or_broken_plan_fails a_crash_or_timeout_fails \
	a_plan_that_follows_the_results_fails a_pytest_run_that_stops_early_with_status_0_fails \
	a_program_that_never_reports_fails
