#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A run on the module's chips while others are at work: what --vcd records, and signals.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

# Start a recorded run, as $runner, and wait until it watches both chips.
record() {
	mcs85run --vcd out "$@" 2>stderr &
	runner=$!
	wait_for both_watched
}

both_watched() {
	[ "$(stat -c %N "/proc/$runner"/fd/* | grep -c mcs85-watch)" -ge 2 ]
}

finish() {
	kill "$runner"
	expect_end 143
	expect_eq "$(cat stderr)" ""
}

# expect_changes_of SIGNAL COUNT: it has that many, each at a time of its own.
expect_changes_of() {
	stamps out "$1" | tr ' ' '\n' | sed 1d >changes
	expect_eq "$(wc -l <changes) $(cut -d = -f 1 changes | uniq | wc -l)" "$2 $2"
}

# pulses CHIP WIDTH: play 20 pulses of that many nanoseconds on its PB0, 2 ms apart.
pulses() {
	# shellcheck disable=SC2046
	capture 1ns PB0 0=1 $(seq 2000000 2000000 40000000 |
		awk -v width="$2" '{ print $1 "=0", $1 + width "=1" }')
	mcs85ctl play "$1" in.vcd
}

every_pulse_of_another_program_is_recorded() {
	echo "db 22 c3 00 00 ; IN 22H; JMP" | bytes poll.bin
	echo "c3 00 00" | bytes loop.bin
	for how in "real loop.bin" "max poll.bin"; do
		record --speed "${how% *}" "${how#* }"
		pulses i8155-0 50000
		pulses i8155-0 1
		pulses i8355-0 1
		finish
		expect_changes_of i8155_0.PB0 80
		expect_changes_of i8355_0.PB0 40
	done
}

# Each pulse lasts 326 ns.
every_edge_of_a_timer_on_its_own_clock_is_recorded() {
	bytes burst.bin <<-END
		3e 02 d3 24 3e 80 d3 25 06 c8	; a single pulse of count 2, 200 times:
		3e c0 d3 20 db 20 e6 40 ca 0e 00	; START, and wait for the flag
		05 c2 0a 00 76
	END
	run --8155 timer=own --vcd out burst.bin
	expect_changes_of i8155_0.TIMER_OUT 400
	expect_changes_of cpu.RST7_5 400
}

# The run has not asked when this timer is due, so its first edges come in one tick.
a_timer_that_another_program_starts_has_exact_clocks() {
	echo "c3 00 00" | bytes loop.bin
	record --axis clocks loop.bin
	printf 'out i8155-0 %s\n' "4 100" "5 0" "0 0xc0" | mcs85ctl script -
	wait_for timer_is stopped
	finish
	expect_eq "$(stamps out i8155_0.TIMER_OUT | awk -F '[ =]' '{ print NF, $5 - $3 }')" "6 50"
}

# timer_is running|stopped
timer_is() {
	mcs85ctl show i8155-0 --json | sed 's/"running": true/is running/; s/"running": false/is stopped/' |
		grep -q "is $1"
}

record_at_prompt() {
	echo "c3 00 00" | bytes loop.bin
	mkfifo commands
	mcs85run --debug --8155 timer=own --vcd out loop.bin <commands >/dev/null 2>stderr &
	runner=$!
	exec 3>commands
	wait_for both_watched
}

expect_step_to_fail() {
	echo step >&3
	exec 3>&-
	expect_end 1
	expect_in "$(cat stderr)" "$1"
}

# While the debugger waits, nobody reads the watch, which holds 65536 changes.
a_loss_fails_the_run_and_ends_the_file() {
	mcs85ctl clock i8155-0 external
	record_at_prompt
	printf '%s\n' "out i8155-0 4 2" "out i8155-0 5 0x40" "out i8155-0 0 0xc0" \
		"tick i8155-0 70001" | mcs85ctl script -
	expect_step_to_fail "--vcd: i8155-0: lost $((70000 - 65536)) changes"
	expect_eq "$(stamps out i8155_0.TIMER_OUT)" "0=1"
}

# strobe_many CHIP COUNT: every edge of its timer acts on that many new chips.
strobe_many() {
	for name in $(seq "$2" | sed 's/^/port/'); do
		undo destroy "$name"
		printf '%s\n' "create $name 8155 --gpio none" "out $name 0 4" \
			"wire $1.TIMER_OUT $name.STB_A" "wire $1.TIMER_OUT $name.PA0"
	done | mcs85ctl script -
}

has_slipped() {
	! mcs85ctl show i8155-0 --json | grep -q '"slipped_ns": 0'
}

a_slip_fails_the_run() {
	mcs85ctl create fast 8155 --gpio none
	undo destroy fast
	strobe_many fast 32
	mcs85ctl wire fast.PB0 i8155-0.PB0
	record_at_prompt
	printf '%s\n' "clock fast 10000000" "out fast 4 2" "out fast 5 0x40" "out fast 0 0xc0" |
		mcs85ctl script -
	wait_for has_slipped
	mcs85ctl clock fast external
	expect_step_to_fail "--vcd: i8155-0 slipped"
}

is_stopped() {
	grep -q '^State:.T' "/proc/$runner/status"
}

# The run spends its time in ticks that go in pieces, so that is where the signals find it.
no_signal_costs_the_timer_a_clock() {
	echo "3e 02 d3 24 3e 40 d3 25 3e c0 d3 20 76" | bytes fast.bin
	strobe_many i8155-0 8
	mcs85ctl clock i8155-0 external
	before=$(clock_count)
	mcs85run --speed max --report report fast.bin &
	runner=$!
	wait_for timer_is running
	for _ in $(seq 10); do
		kill -STOP "$runner"
		wait_for is_stopped
		kill -CONT "$runner"
		sleep 0.02
	done
	kill "$runner"
	expect_end 143
	expect_eq "$(field reason clocks)" "signal $(($(clock_count) - before))"
}

run_tests \
	every_pulse_of_another_program_is_recorded \
	every_edge_of_a_timer_on_its_own_clock_is_recorded \
	a_timer_that_another_program_starts_has_exact_clocks \
	a_loss_fails_the_run_and_ends_the_file \
	a_slip_fails_the_run \
	no_signal_costs_the_timer_a_clock
