#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# --answer: a dialogue acts at exact clocks of the CPU, and decides the exit status.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

# steps FILE STEP...
steps() {
	file=$1
	shift
	printf '%s\n' "$@" >"$file"
}

halt_program() {
	echo 76 00 | bytes halt.bin
}

# The second OUT ends at clock 27, and the IN that follows reads the answer.
an_answer_with_no_delay_is_there_for_the_next_instruction() {
	echo "3e 01 d3 20 d3 21 db 22 76" | bytes ask.bin
	steps device "await PA 1" "drive PB 0x5a"
	run --answer device --report report --vcd out ask.bin
	expect_eq "$(field a) $(edges out i8155_0.PB0)" "90 0=1 27=0"
}

# The OUTs that set PA0 end at clock 38 on the 8155, and at 58 on the 8355. 1 ms is 3072 clocks.
sleeps_count_the_cpus_clocks_whatever_the_chip_counts() {
	echo "af d3 00 3c d3 20 d3 21 d3 02 d3 00 76" | bytes ask.bin
	steps device "await PA0 0" "await PA0 1" "sleep 7 clocks" "drive PB1 0" "sleep 0.001" "drive PB1 z"
	for timer in cpu cpu/1000 own; do
		run --8155 "timer=$timer" --answer device --answer 8355=device --vcd out ask.bin
		expect_eq "$(edges out i8155_0.PB1), $(edges out i8355_0.PB1)" \
			"0=1 45=0 3117=1, 0=1 65=0 3137=1"
	done
}

# The OUT that makes PA0 low ends at clock 17.
a_never_lasts_for_its_sleep_or_to_the_end_of_the_run() {
	echo "3e 01 d3 20 76" | bytes ask.bin
	steps device "never PA0 0" "sleep 16 clocks"
	run --answer device ask.bin
	steps device "never PA0 0" "sleep 18 clocks"
	expect_error 1 "device: line 1: check failed: it sees PA0 0" run --answer device ask.bin
	steps device "sleep 1 clock" "never PA0 0"
	expect_error 1 "device: line 2: check failed" run --answer device --report report ask.bin
	expect_eq "$(field clocks)" 17
}

# INR B ends at clock 42 + 4 n. The interrupt takes 12 clocks, after the one that it falls in.
a_strobe_interrupts_after_the_exact_instruction() {
	{
		echo "31 00 21 3e 14 d3 20 3e 0d 30 fb"
		repeat 100 04
	} | bytes count.bin
	for case in 122:20 123:21; do
		steps device "drive STB_A 1" "sleep 100 clocks" "drive STB_A 0" \
			"sleep $((${case%:*} - 100)) clocks" "drive STB_A 1"
		run --answer device --start 0x100 --until 0x34 --report report count.bin@0x100
		expect_eq "$(field b clocks)" "${case#*:} $((42 + 4 * ${case#*:} + 12))"
	done
}

# The timer starts at clock 51, and TIMER OUT falls at 355 and rises at 658. The program has
# halted by then, and only the dialogue's sleep shows when it saw the rise.
a_timers_edge_is_awaited_at_its_clock_even_after_the_end() {
	steps device "await TIMER_OUT 0" "await TIMER_OUT 1" "sleep 2 clocks" "drive PC0 0"
	run --irq rst7.5=none --answer device --until hlt --report report "$examples/square.hex"
	expect_eq "$(field reason clocks)" "hlt 660"
	echo "await TIMER_OUT 0 PC1 0" >>device
	expect_error 1 "line 5: unfinished" run --answer device --until hlt "$examples/square.hex"
}

steps_that_need_only_time_are_played_out() {
	echo "04 c3 00 00 ; INR B; JMP" | bytes loop.bin
	steps device "sleep 5000 clocks" "drive PA 7" "sense PA == 7" "sense PA0"
	expect_eq "$(run --answer device --clocks 14 --report report loop.bin | xargs)" "0x07 1"
	expect_eq "$(field reason clocks b)" "clocks 5000 1"
	expect_in "$(cat report)" '"dialogues": [{"file": "device", "passed": true, "error": null}]'
}

# The run is cut off just after the count, and might have come to a START.
a_play_out_causes_no_warning() {
	echo "d3 24 c3 02 00" | bytes count.bin
	steps device "sleep 1000 clocks" "drive PA0 0"
	expect_eq "$(run --answer device --clocks 10 count.bin 2>&1)" ""
}

a_failed_check_ends_the_run_at_once() {
	echo "c3 00 00" | bytes loop.bin
	steps device "drive PA 0" "sleep 995 clocks" "sense PB == 0" "sleep 100"
	steps other "await PC0 0"
	expect_error 1 "" run --answer other --answer device --report report loop.bin
	expect_eq "$tap_text" "mcs85run: device: line 3: check failed: it expects PB 0x00, and sees PB 0xff \
(PA 0x00 PB 0xff PC 0x3f)"
	expect_eq "$(field reason clocks)" "dialogue 1000"
	expect_in "$(cat report)" '"passed": false, "error": null}, {"file": "device", "passed": false, "error": "device: line 3'
}

each_unfinished_dialogue_is_named() {
	halt_program
	steps first "await PA0 0"
	steps second "sleep 9 clocks" "await PA1 0"
	expect_error 1 "first: line 1: unfinished: it awaits PA0 0, and sees PA0 1" \
		run --answer first --answer second halt.bin
	expect_in "$tap_text" "second: line 2: unfinished"
}

two_dialogues_answer_each_other() {
	halt_program
	steps ping "sleep 10 clocks" "drive PA0 0" "await PA1 0" "sleep 10 clocks" "drive PA0 z"
	steps pong "await PA0 0" "sleep 5 clocks" "drive PA1 0" "await PA0 1" "drive PA1 z"
	for order in "ping pong" "pong ping"; do
		run --answer "${order% *}" --answer "${order#* }" --vcd out halt.bin
		expect_eq "$(edges out i8155_0.PA0), $(edges out i8155_0.PA1)" "0=1 10=0 25=1, 0=1 15=0 25=1"
	done
}

the_waveform_is_the_same_however_the_run_is_made() {
	set -- --clocks 9000 --answer "$examples/adc.dialogue" "$examples/adc.hex"
	run --vcd first "$@" >/dev/null
	run --vcd second --speed real --trace /dev/null "$@" >/dev/null
	printf '%s\n' "step 30" c | run --vcd third --debug "$@" >/dev/null
	cmp first second
	cmp first third
	# PC3 falls at clock 99.
	expect_eq "$(edges first i8155_0.PC2)" "0=1 399=0 403=1"
}

the_debugger_stops_at_a_failed_check() {
	echo "3e 01 d3 20 d3 21 00 00 76" | bytes ask.bin
	steps device "await PA 1" "sense PB0 == 0"
	echo c >commands
	expect_error 1 "line 2: check failed" sh -c '"$@" <commands >transcript' - \
		mcs85run ${board_option:+"$board_option"} --debug --answer device ask.bin
	expect_eq "$(echo "$tap_text" | wc -l)" 1
	expect_in "$(cat transcript)" "stopped at clock 27"
}

values_keep_out_of_a_report_on_standard_output() {
	halt_program
	echo "sense PA" | run --answer - --report - halt.bin >report 2>values
	expect_eq "$(cat values) $(wc -l <report) $(field reason)" "0xff 1 hlt"
}

a_bad_dialogue_is_refused_before_anything_runs() {
	halt_program
	set -- --report report halt.bin
	steps device "drive PA0 0" "await PD 1"
	expect_error 1 "line 2" run --answer device "$@"
	expect_error 1 "absent" run --answer absent "$@"
	steps device "drive PA 0"
	steps other "sleep 1" "drive PA3 1"
	expect_error 1 "other drives PA3 of i8155-0, and so does another" run --answer device --answer other "$@"
	capture 1ms PA1 0=0
	expect_error 1 "and so does --play" run --answer device --play in.vcd "$@"
	expect_error 2 "slot 8155b is empty" run --answer 8155b=device "$@"
	expect_error 2 "name is empty" run --answer 8355= "$@"
	expect_error 2 "cannot share standard input" run --answer - --debug "$@"
	[ ! -e report ]
	expect_error 1 "would destroy device" run --answer device --report device halt.bin
}

eight_dialogues_are_the_most() {
	halt_program
	steps a=b "sleep 1 clocks" "sense PA0"
	# shellcheck disable=SC2046
	set -- $(repeat 8 " --answer=a=b")
	expect_eq "$(run "$@" halt.bin | xargs)" "1 1 1 1 1 1 1 1"
	expect_error 2 "more than 8 times" run "$@" --answer a=b halt.bin
}

run_tests \
	an_answer_with_no_delay_is_there_for_the_next_instruction \
	sleeps_count_the_cpus_clocks_whatever_the_chip_counts \
	a_never_lasts_for_its_sleep_or_to_the_end_of_the_run \
	a_strobe_interrupts_after_the_exact_instruction \
	a_timers_edge_is_awaited_at_its_clock_even_after_the_end \
	steps_that_need_only_time_are_played_out \
	a_play_out_causes_no_warning \
	a_failed_check_ends_the_run_at_once \
	each_unfinished_dialogue_is_named \
	two_dialogues_answer_each_other \
	the_waveform_is_the_same_however_the_run_is_made \
	the_debugger_stops_at_a_failed_check \
	values_keep_out_of_a_report_on_standard_output \
	a_bad_dialogue_is_refused_before_anything_runs \
	eight_dialogues_are_the_most
