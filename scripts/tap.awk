# SPDX-License-Identifier: GPL-2.0-only
# Read the output of the kselftest runner, in which each program's own TAP stands
# behind "# ". Print a line for each program, and what a failed one said. Append
# "PASSED FAILED SKIPPED" to the file named by the variable "totals".
#
# "expected" lists the programs, as SUITE:NAME. The runner's exit status says
# nothing, so a program passes only if it reported, and kept to its plan. The plan
# must come first: one counted from the results would fit a run that stopped early.

function reset()
{
	program = said = pending = ""
	plan = -1
	ok = bad = skip = bailed = late = 0
}

# A program fails with a problem even if each result that it printed was "ok".
function conclude(problem,    line)
{
	if (bailed)
		problem = "bailed out"
	else if (problem == "" && plan < 0)
		problem = "printed no plan"
	else if (problem == "" && late)
		problem = "printed its plan after a result"
	else if (problem == "" && plan != ok + bad + skip)
		problem = "planned " plan " tests but reported " ok + bad + skip
	else if (problem == "" && plan == 0)
		problem = "ran no tests"
	if (problem != "") {
		bad++
		said = said pending
	}

	line = sprintf("%-4s %-7s %-32s %d passed", bad ? "FAIL" : ok ? "ok" : "skip", label, program, ok)
	if (bad)
		line = line ", " bad " failed"
	if (skip)
		line = line ", " skip " skipped"
	printf "%s%s\n%s", line, problem == "" ? "" : " (" problem ")", said
	fflush()

	passed += ok
	failed += bad
	skipped += skip
	reported[program] = 1
	reset()
}

BEGIN {
	reset()
}

program == "" {
	if (/^# selftests: [^ ]+: [^ ]+$/)
		program = $3 $4
	next
}

/^(not )?ok [0-9]+ selftests: / {
	if (/ # SKIP$/ && !bad && (plan <= 0 || plan == ok + skip)) {
		skip += !skip
		plan = ok + skip
		conclude("")
	} else if (/^ok/ || (bad && / # exit=1$/)) {
		conclude("")
	} else {
		sub(/^[^#]*(# )?/, "")
		conclude($0 == "" ? "could not be run" : $0)
	}
	next
}

NF {
	sub(/^# /, "")
	pending = pending "\t" $0 "\n"
}

/^1\.\.[0-9]+/ {
	plan = substr($1, 4) + 0
	late = ok + bad + skip
}

/^(not )?ok( |$)/ {
	if (/^not/) {
		bad++
		said = said pending
	} else if (toupper($0) ~ /# *(SKIP|XFAIL|TODO)/) {
		skip++
		said = said "\t" $0 "\n"
	} else {
		ok++
	}
	pending = ""
}

/^Bail out!/ {
	bailed = 1
}

END {
	if (program != "")
		conclude("did not finish")
	count = split(expected, names)
	for (i = 1; i <= count; i++) {
		if (!(names[i] in reported)) {
			program = names[i]
			conclude("did not run")
		}
	}
	print passed + 0, failed + 0, skipped + 0 >>totals
}
