#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# answer in scripts on a local board: the files that it takes and refuses, and its verdicts.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

script()
{
	printf '%s\n' "$@" >lines
	mcs85ctl script --local lines
}

steps()
{
	printf '%s\n' "$@" >d
}

# refuses MESSAGE STEP...: before the script's first line, which would print.
refuses()
{
	steps "${@:2}"
	expect_error 1 "lines: line 2: d: line $1" script "sense i8155-0 PA" "answer i8155-0 d"
	expect_eq "$(script "sense i8155-0 PA" "answer i8155-0 d" 2>/dev/null)" ""
}

a_bad_file_is_refused_with_its_line_and_cause()
{
	refuses "2: unknown step 'wait'" "drive PA 0" "wait PA0 1"
	refuses "1: await takes PIN VALUE" "await PA0 == 1"
	refuses "1: drive takes PIN VALUE or PIN z, and no chip" "drive i8155-0 PA0 1"
	refuses "1: sense takes PIN or PIN == VALUE" "sense PA 5"
	refuses "3: no pin is named 'PA8'" "# a comment" "" "sense PA8"
	refuses "1: 0x40 is too large for the 6 pins of PC" "sense PC ==40H"
	refuses "1: the value 'z' is not a number" "await PA0 z"
	refuses "1: never takes PIN VALUE" "never PA0"
	refuses "2: a never lasts for the next line, which must be" "never PA0 0" "drive PB 0"
	refuses "2: a never lasts for the next line, which must be" "never PA0 0" "never PA1 0"
	refuses "1: sleep takes SECONDS" "sleep 5 ms"
	refuses "1: the delay '0,5' is not a time" "sleep 0,5"
	refuses "3: line 1 sleeps in clocks, and a file must keep" "sleep 1 clock" "sense PA" "sleep 1"
	refuses "2: these sleeps are too long together" "sleep 1000000000" "sleep 0.000000001"
	refuses "1: the dialogue has no steps" "# nothing"
	refuses "1: the quote ' is not closed" "await 'Door bell 1"
	refuses "1: the line is too long" "sense PA #$(printf '%032768d' 0)"
}

what_depends_on_the_chip_is_refused_before_a_pin_moves()
{
	steps "drive PB 0" "sleep 1 clock"
	expect_error 1 "d: line 2: this chip has no timer" script "answer i8355-0 d"
	steps "await PC0 1"
	expect_error 1 "d: line 1: i8355-0 is an 8355, which has no PC0" script "answer i8355-0 d"
	steps "await PC 0 STB_A 1"
	expect_error 1 "d: line 1: STB_A would have to be both 0 and 1" script "answer i8155-0 d"
	steps "drive TIMER_OUT 0"
	expect_error 1 "d: line 1: TIMER_OUT is an output" script "answer i8155-0 d"
}

wrong_uses_are_refused()
{
	steps "drive PA 0"
	expect_error 1 "all rounds would come at one instant" script "answer i8155-0 d --repeat forever"
	expect_error 1 "a script cannot run a COMMAND" script "answer i8155-0 d -- true"
	expect_error 1 "/dev/zero: line 1: the byte 0x00 is not text" script "answer i8155-0 /dev/zero"
	expect_error 2 "put '--' before a COMMAND" mcs85ctl answer i8155-0 d true
	expect_error 2 "--repeat takes 1 to 10^18, or forever" mcs85ctl answer i8155-0 d --repeat 0
	expect_error 2 "--timeout must be above 0" mcs85ctl answer i8155-0 d --timeout 0
	echo "answer i8155-0 d" >board
	expect_error 1 "a board file cannot hold answer" script "up board"
	truncate -s 5G d
	expect_error 1 "the limit is 4 GiB" script "answer i8155-0 d"
}

a_file_means_the_same_however_it_was_saved()
{
	local form

	printf '%s\n' "Await 'Door bell' 1 # é" "SLEEP .5" "DRIVE pa 5AH" "sense PA ==0b01011010" >clean
	printf '\x1a\x1a\0' >padding
	for form in cat "sed s/\$/\\r/" "tr \\n \\r" "iconv -t UTF-16" "sed 1s/^/\\xef\\xbb\\xbf/" \
		"sed s/^/\\t\\xc2\\xa0/" "head -c -1" "cat - padding"; do
		$form <clean >d
		expect_eq "$(script "create c 8155 --line 'PB0=Door bell'" "answer c d")" 0x5a
	done
	expect_eq "$(script "create c 8155 --line 'PB0=Door bell'" "answer c /dev/fd/3" 3< <(cat clean))" 0x5a
}

values_follow_the_line_that_caused_them()
{
	steps "await PA0 1" "sense PA" "await PA0 0" "sense PB0"
	expect_eq "$(script "out i8155-0 cmd 1" "answer i8155-0 d --repeat 2" "out i8155-0 pa 3" \
		"peek i8155-0 0" "out i8155-0 pa "{0,5,0} | xargs)" "0x03 0x00 1 0x05 1"
}

each_failure_is_status_1_with_the_line_and_the_levels()
{
	steps "sleep 1" "sense PB == 1"
	expect_error 1 "d: line 2: check failed: it expects PB 0x01, and sees PB 0xff" \
		script "answer i8155-0 d"
	expect_error 1 "d: line 1: timed out: it sleeps (PA 0xff PB 0xff PC 0x3f)" \
		script "answer i8155-0 d --timeout 0.999999999"
	expect_error 1 "check failed: peek i8155-0 0 is 0x00, not 0x01; d: line 2: check failed" \
		script "answer i8155-0 d" "sleep 1" "peek i8155-0 0 == 1"
	steps "sleep 1" "await PA0 0"
	expect_error 1 "d: line 2, round 1: unfinished: it awaits PA0 0, and sees PA0 1" \
		script "answer i8155-0 d --repeat 2"
	steps "sleep 1"
	script "answer i8155-0 d --timeout 1"
}

a_header_shows_the_pins_that_the_file_names()
{
	steps "drive P30 1" "sense GPIO30" "await GPIO4 1"
	expect_error 1 "line 3: unfinished: it awaits GPIO4 1, and sees GPIO4 0 (GPIO4 0 GPIO30 1)" \
		script "create pi header --lines 31 --line-prefix GPIO" "answer pi d"
}

two_that_answer_each_other_fail()
{
	steps "await PA0 1" "drive PA1 0" "await PA0 0" "drive PA1 1"
	printf '%s\n' "await PA1 0" "drive PA0 0" "await PA1 1" "drive PA0 1" >e
	expect_error 1 "more than 256 steps came at one instant" \
		script "answer i8155-0 "{d,e}" --repeat forever"
}

a_script_may_have_any_number_one_after_another()
{
	local many=()

	steps "drive PA 1"
	mapfile -t many < <(yes "answer i8155-0 d" | head -n 100)
	script "${many[@]}"
}

a_last_never_lasts_to_the_end_of_the_script()
{
	steps "drive PB 0" "never PA0 0"
	script "answer i8155-0 d" "sense i8155-0 PB" "drive i8155-0 PA1 0"
	expect_error 1 "d: line 2: check failed: it sees PA0 0, which it forbids" \
		script "answer i8155-0 d" "sense i8155-0 PB" "drive i8155-0 PA0 0" "drive i8155-0 PA0 1"
}

# Either would take 48 MB if its steps or its values were held.
memory_does_not_grow_with_the_file_or_the_rounds()
{
	ulimit -d 32000
	steps "sleep 1 clock" "sense PA0"
	expect_eq "$(script "answer i8155-0 d --repeat forever" "clock i8155-0 external" \
		"tick i8155-0 2000000" | wc -l)" 2000000
	yes $'sleep 1 clock\nsense PA0' | head -n 3000000 >d || :
	expect_eq "$(script "clock i8155-0 external" "answer i8155-0 d" "tick i8155-0 1500000" |
		wc -l)" 1500000
	TMPDIR=absent expect_error 1 "cannot keep so many steps in absent" script "answer i8155-0 d"
}

tap_run \
	a_bad_file_is_refused_with_its_line_and_cause \
	what_depends_on_the_chip_is_refused_before_a_pin_moves \
	wrong_uses_are_refused \
	a_file_means_the_same_however_it_was_saved \
	values_follow_the_line_that_caused_them \
	each_failure_is_status_1_with_the_line_and_the_levels \
	a_header_shows_the_pins_that_the_file_names \
	two_that_answer_each_other_fail \
	a_script_may_have_any_number_one_after_another \
	a_last_never_lasts_to_the_end_of_the_script \
	memory_does_not_grow_with_the_file_or_the_rounds
