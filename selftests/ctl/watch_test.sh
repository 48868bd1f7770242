#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# watch and trace. The host's tests read trace's files with sigrok.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

setup() {
	create_pair
}

# listen ARGUMENT...: start mcs85ctl, and wait until it is listening.
listen() {
	mcs85ctl "$@" >out 2>err &
	job=$!
	wait_for listening "$job"
}

interrupt() {
	kill -INT "$job"
	wait "$job"
}

# A square wave of count 2 changes on every clock after the first.
start_fastest_wave() {
	script "out ctl-ram timer-lo 2" "out ctl-ram timer-hi 0x40" "out ctl-ram cmd 0xc0" \
		"tick ctl-ram 1"
}

sum_of_losses() {
	sed -n 's/.* lost \([0-9]*\) changes.*/\1/p' "$1" | {
		sum=0
		while read -r lost; do sum=$((sum + lost)); done
		echo $sum
	}
}

# changes FILE: "TIME NAME=LEVEL" for each change after the initial levels.
changes() {
	awk '/^\$var/ { name[$4] = $5 }
		/^#/ { time = substr($0, 2) }
		/^[01]/ && begun { print time, name[substr($0, 2)] "=" substr($0, 1, 1) }
		/^\$end$/ { begun = 1 }' "$1"
}

watch_prints_a_line_for_each_change_of_its_pins() {
	listen watch ctl-ram PA STB_A --count 3
	script "drive ctl-ram PA 0x7e" "drive ctl-ram PB 0" "tick ctl-ram 5" "drive ctl-ram PC2 0" \
		"drive ctl-ram PA0 1" "drive ctl-ram PA0 0"
	wait "$job"
	expect_lines "$(sed -E 's/^[0-9]+\.[0-9]{9} //' out)" "0 PA0=0 PA7=0" "5 STB_A=0" "5 PA0=1"
}

a_timeout_fails_only_if_a_count_was_not_reached() {
	expect_eq "$(mcs85ctl watch ctl-rom --timeout 0.01; echo $?)" 0
	expect_error 1 "timed out after 0 of 2 changes" mcs85ctl watch ctl-rom --timeout 0 --count 2
}

a_tick_of_many_edges_loses_none() {
	start_fastest_wave
	listen watch ctl-ram TIMER_OUT
	mcs85ctl tick ctl-ram 5000
	interrupt
	expect_eq "$(cat err)" ""
	expect_eq "$(awk '$2 == NR + 1 && $3 == "TIMER_OUT=" (NR + 1) % 2 { n++ } END { print n }' out)" 5000
}

lines_and_losses_add_up_to_the_edges_of_a_long_tick() {
	start_fastest_wave
	listen watch ctl-ram
	mcs85ctl tick ctl-ram 1000000000000
	interrupt
	expect_eq $(($(wc -l <out) + $(sum_of_losses err))) 1000000000000
}

watch_prints_what_is_left_and_fails_when_the_chip_goes() {
	listen watch ctl-rom
	script "drive ctl-rom RESET 1" "destroy ctl-rom"
	wait "$job" && fail "watch succeeded"
	expect_in "$(cat out)" " 0 RESET=1"
	expect_eq "$(cat err)" "mcs85ctl: ctl-rom has been destroyed"
}

trace_can_count_clocks() {
	script "out ctl-ram timer-lo 9" "out ctl-ram timer-hi 0x40" "tick ctl-ram 100"
	listen trace ctl-ram --vcd t.vcd --axis clocks
	script "out ctl-ram cmd 0xc0" "tick ctl-ram 12" "drive ctl-ram PB1 0" "tick ctl-ram 8"
	interrupt
	expect_lines "$(changes t.vcd)" "6 TIMER_OUT=0" "10 TIMER_OUT=1" "12 PB1=0" \
		"15 TIMER_OUT=0" "19 TIMER_OUT=1"
	expect_eq "$(tail -n 1 t.vcd)" "#20"
	expect_eq "$(cat out err)" ""
}

trace_merges_chips_in_order_of_time() {
	listen trace ctl-ram ctl-rom --vcd -
	script "drive ctl-rom PA0 0" "sleep 0.01" "drive ctl-ram PA1 0" "sleep 0.01" \
		"drive ctl-rom PA2 0"
	interrupt
	expect_lines "$(changes out | cut -d' ' -f2)" ctl-rom.PA0=0 ctl-ram.PA1=0 ctl-rom.PA2=0
}

trace_marks_and_reports_what_it_lost() {
	start_fastest_wave
	listen trace ctl-ram --vcd t.vcd --axis clocks
	mcs85ctl tick ctl-ram 1000000000
	interrupt
	expect_in "$(changes t.vcd)" "LOST=1"
	expect_eq "$(sum_of_losses t.vcd)" "$(sum_of_losses err)"
	expect_eq $(($(changes t.vcd | grep -c TIMER_OUT) + $(sum_of_losses err))) 1000000000
}

trace_reports_a_pulse_that_has_no_width() {
	listen trace ctl-ram --vcd t.vcd --axis clocks
	script "tick ctl-ram 1" "drive ctl-ram STB_A 0" "drive ctl-ram STB_A 1"
	interrupt
	expect_in "$(cat err)" "pulses that have no width (1 here)"
}

a_trace_that_cannot_start_keeps_the_old_file() {
	echo old >t.vcd
	expect_error 1 "no chip named 'ctl-b'" mcs85ctl trace ctl-ram ctl-b --vcd t.vcd
	expect_error 1 "no clock" mcs85ctl trace ctl-rom --vcd t.vcd --axis clocks
	expect_eq "$(cat t.vcd)" old
	expect_error 1 "cannot write to /dev/full" mcs85ctl trace ctl-ram --vcd /dev/full
}

an_interrupt_ends_the_script_too() {
	printf 'watch ctl-ram\npoke ctl-ram 0 1\n' >lab
	listen script lab
	interrupt && fail "the script succeeded"
	expect_eq "$(mcs85ctl peek ctl-ram 0)" 0x00
}

tap_run watch_prints_a_line_for_each_change_of_its_pins \
	a_timeout_fails_only_if_a_count_was_not_reached \
	a_tick_of_many_edges_loses_none \
	lines_and_losses_add_up_to_the_edges_of_a_long_tick \
	watch_prints_what_is_left_and_fails_when_the_chip_goes \
	trace_can_count_clocks \
	trace_merges_chips_in_order_of_time \
	trace_marks_and_reports_what_it_lost \
	trace_reports_a_pulse_that_has_no_width \
	a_trace_that_cannot_start_keeps_the_old_file \
	an_interrupt_ends_the_script_too
