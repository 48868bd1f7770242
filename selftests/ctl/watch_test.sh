#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# watch and trace. The host's tests read trace's files with sigrok.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

setup() {
	create_pair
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

interrupt_after_a_loss() {
	! interrupt || fail "the status is 0"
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
	interrupt_after_a_loss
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
	expect_lines "$(changes out | cut -d' ' -f2)" ctl_rom.PA0=0 ctl_ram.PA1=0 ctl_rom.PA2=0
}

# create_wired COUNT: ctl-1 and so on, each with ctl-ram's TIMER OUT on its PA0.
create_wired() {
	for n in $(seq "$1"); do
		printf '%s\n' "create ctl-$n 8155 --gpio none" "wire ctl-ram.TIMER_OUT ctl-$n.PA0"
	done | mcs85ctl script -
	wired=$(seq -s ' ' "$1" | sed 's/[0-9][0-9]*/ctl-&/g')
}

a_tick_reaches_eight_wired_chips_with_no_loss() {
	start_fastest_wave
	create_wired 8
	# shellcheck disable=SC2086 # a list of names
	listen trace $wired --vcd t.vcd
	mcs85ctl tick ctl-ram 1000
	interrupt
	expect_eq "$(changes t.vcd | grep -c PA0=)" 8000
	expect_eq "$(sum_of_losses err)" 0
}

trace_marks_what_it_lost_behind_a_wire() {
	start_fastest_wave
	create_wired 1
	listen trace ctl-1 --vcd t.vcd
	kill -STOP "$job"
	mcs85ctl tick ctl-ram 100000
	kill -CONT "$job"
	interrupt_after_a_loss
	lost=$(sum_of_losses err)
	expect_in "$(changes t.vcd)" "LOST=1"
	expect_eq $(($(changes t.vcd | grep -c PA0=) + lost)) 100000
}

# Edges are 100 us apart, and making nine watches takes much longer.
edges_from_before_a_trace_began_are_not_at_time_0() {
	create_wired 8
	start_fastest_wave
	mcs85ctl clock ctl-ram 10000
	# shellcheck disable=SC2086 # a list of names
	mcs85ctl trace ctl-ram $wired --vcd t.vcd --duration 0.001 2>err || expect_in "$(cat err)" lost
	changes t.vcd | grep ctl_ram.TIMER_OUT >edges || expect_in "$(changes t.vcd)" LOST=1
	[ "$(grep -c '^0 ' edges)" -le 1 ] || fail "$(cat edges)"
	# The wire has no delay, so its two ends start alike.
	expect_eq "$(grep -m 1 '^[01]ax$' t.vcd | cut -c 1)" "$(grep -m 1 '^[01]ia$' t.vcd | cut -c 1)"
}

a_signal_ends_them_while_their_pipe_is_full() {
	mkfifo pipe
	exec 3<>pipe
	head -c 65536 /dev/zero >&3
	mcs85ctl watch ctl-ram --initial >pipe 2>watch.err &
	watch=$!
	listen trace ctl-ram --vcd pipe
	wait_for listening $watch
	kill $watch "$job"
	! wait $watch || fail "watch succeeded"
	! wait "$job" || fail "trace succeeded"
	expect_in "$(cat watch.err)" "stdout is not being read"
	expect_in "$(cat err)" "pipe is not being read"
}

trace_marks_and_reports_what_it_lost() {
	start_fastest_wave
	listen trace ctl-ram --vcd t.vcd --axis clocks
	mcs85ctl tick ctl-ram 1000000000
	interrupt_after_a_loss
	expect_in "$(changes t.vcd)" "LOST=1"
	expect_eq "$(sum_of_losses t.vcd)" "$(sum_of_losses err)"
	expect_eq $(($(changes t.vcd | grep -c TIMER_OUT) + $(sum_of_losses err))) 1000000000
}

a_restore_that_puts_the_clocks_back_fails_a_trace_of_them() {
	mcs85ctl save ctl-ram >saved
	mcs85ctl tick ctl-ram 100
	listen trace ctl-ram --vcd t.vcd --axis clocks
	script "up saved" "tick ctl-ram 10" "drive ctl-ram PA0 0"
	! wait "$job" || fail "the status is 0"
	expect_in "$(cat err)" "a restore has put the clock count of ctl-ram back"
	mcs85ctl play ctl-ram t.vcd --axis clocks --tick
}

# Each of 16 chips is strobed with other data at each edge of ctl-ram's timer.
strobe_many() {
	start_fastest_wave
	create_wired 16
	for chip in $wired; do
		printf '%s\n' "out $chip cmd 4" "wire ctl-ram.TIMER_OUT $chip.STB_A"
	done | mcs85ctl script -
}

a_slip_fails_play_and_trace_and_shows() {
	# shellcheck disable=SC2016 # VCD's keywords start with "$"
	echo '$timescale 1 ms $end $var wire 1 ! PB0 $end $enddefinitions $end #0 0! #10 1!' >in.vcd
	strobe_many
	mcs85ctl net ctl-1.PB0 ctl-rom.PB0
	listen trace ctl-rom --vcd t.vcd
	mcs85ctl clock ctl-ram 10000000
	expect_error 1 "ctl-rom slipped by" mcs85ctl play ctl-rom in.vcd
	mcs85ctl clock ctl-ram external
	! interrupt || fail "the status is 0"
	expect_in "$(cat err)" "ctl-rom slipped by"
	expect_in "$(mcs85ctl show ctl-rom)" "warning  slipped_ns "
	mcs85ctl show ctl-rom --json | grep -q '"slipped_ns": [1-9]'
}

has_clocks_past() {
	[ "$(clocks_of ctl-ram)" -gt "$1" ]
}

a_tick_outlasts_ctrl_z_and_tells_at_ctrl_c_what_is_left() {
	strobe_many
	listen tick ctl-ram 1000000000000
	wait_for has_clocks_past 1
	kill -STOP "$job"
	wait_for grep -q '^State:.T' "/proc/$job/status"
	paused=$(clocks_of ctl-ram)
	kill -CONT "$job"
	wait_for has_clocks_past "$paused"
	! interrupt || fail "the status is 0"
	expect_eq "$(cat err)" "mcs85ctl: interrupted; $((1000000000001 - $(clocks_of ctl-ram))) of 1000000000000 clocks are left"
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
	a_tick_reaches_eight_wired_chips_with_no_loss \
	trace_marks_what_it_lost_behind_a_wire \
	edges_from_before_a_trace_began_are_not_at_time_0 \
	a_signal_ends_them_while_their_pipe_is_full \
	trace_marks_and_reports_what_it_lost \
	a_restore_that_puts_the_clocks_back_fails_a_trace_of_them \
	a_slip_fails_play_and_trace_and_shows \
	a_tick_outlasts_ctrl_z_and_tells_at_ctrl_c_what_is_left \
	trace_reports_a_pulse_that_has_no_width \
	a_trace_that_cannot_start_keeps_the_old_file \
	an_interrupt_ends_the_script_too
