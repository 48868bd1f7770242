# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the shell tests that run pytest.

# The one that Debian's packages are for.
PYTHON=/usr/bin/python3

export PYTHONDONTWRITEBYTECODE=1
# shellcheck disable=SC2034 # for the tests
PYTEST=("$PYTHON" -m pytest -p no:cacheprovider)

# pytest_tap COMMAND...: run a pytest command, and print its results as TAP. The plan is the
# number of tests that it collected. Whatever is not a pass is a failure: a skipped test
# too, one that never reported, and an exit status with no test to blame.
pytest_tap()
{
	local output status=0

	output=$("$@" -rA --show-capture=no 2>&1) || status=$?
	awk -v status=$status '
		!plan && /^collected [0-9]+ item/ { plan = $NF == "selected" ? $(NF - 1) : $2 }
		/short test summary info/ { summary = 1 }
		summary && /^PASSED / { good = good "ok " ++n " " $2 "\n"; next }
		summary && /^(FAILED|ERROR|SKIPPED|XFAIL|XPASS) / { bad = bad "not ok @ " $2 "\n"; next }
		{ said = said "# " $0 "\n" }
		END {
			if (!bad && (status || n != plan || !plan))
				bad = "not ok @ pytest exited with " status " after " n + 0 " tests\n"
			while (sub(/@/, n + 1, bad))
				n++
			printf "1..%d\n%s%s%s", plan, good, bad ? said : "", bad
			exit bad != ""
		}' <<<"$output"
}
