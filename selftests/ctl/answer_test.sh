#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# answer on the kernel's board: alone, with a COMMAND, and against a local board.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

setup() {
	create_pair
}

steps() {
	printf '%s\n' "$@" >d
}

# expect_exit STATUS: of the job that listen has started
expect_exit() {
	status=0
	wait "$job" || status=$?
	expect_eq $status "$1"
}

is_at() {
	[ "$(mcs85ctl sense ctl-ram "$1")" = "$2" ]
}

alone_it_prints_as_it_goes_and_ends_with_the_dialogue() {
	steps "await PA0 0" "sense PA" "await PA0 1" "drive PB 7"
	listen answer ctl-ram d
	mcs85ctl drive ctl-ram PA 0x10
	wait_for grep -q 0x10 out
	mcs85ctl drive ctl-ram PA0 1
	wait "$job"
	is_at PB 0x07
}

alone_it_fails_on_a_check_a_timeout_or_a_signal_and_lets_go() {
	steps "drive PB 0" "sense PA == 0" "await PA0 0"
	expect_error 1 "d: line 2: check failed: it expects PA 0x00, and sees PA 0xff" \
		mcs85ctl answer ctl-ram d
	steps "drive PB 0" "await PA0 0" "await PA0 1"
	expect_error 1 "d: line 2: timed out: it awaits PA0 0, and sees PA0 1" \
		mcs85ctl answer ctl-ram d --timeout 0.05
	listen answer ctl-ram d
	kill "$job"
	expect_exit 1
	expect_in "$(cat err)" "d: line 2: interrupted: it awaits PA0 0"
	is_at PB 0xff
}

a_signal_ends_an_endless_one_well_only_between_two_rounds() {
	steps "await PA0 1" "await PA0 0" "await PA0 1"
	for level in 1 0; do
		listen answer ctl-ram d --repeat forever
		script "drive ctl-ram PA0 0" "drive ctl-ram PA0 $level"
		kill "$job"
		expect_exit $((1 - level))
	done
	expect_in "$(cat err)" "d: line 3, round 1: unfinished"
}

a_command_starts_with_the_device_ready_and_gives_its_status() {
	steps "drive PB 5" "await PA0 0" "sleep 0.2" "drive PB 6"
	expect_eq "$(mcs85ctl answer ctl-ram d -- sh -c \
		'mcs85ctl sense ctl-ram PB; mcs85ctl drive ctl-ram PA0 0')" 0x05
	is_at PB 0x06
	steps "drive PB 5"
	expect_error 7 "" mcs85ctl answer ctl-ram d -- sh -c 'exit 7'
	# shellcheck disable=SC2016 # for that shell
	expect_error 137 "" mcs85ctl answer ctl-ram d -- sh -c 'kill -9 $$'
	expect_error 127 "cannot run absent" mcs85ctl answer ctl-ram d -- absent --help
	steps "await PA1 0"
	expect_error 1 "d: line 1: unfinished" mcs85ctl answer ctl-ram d -- true
	steps "await PA1"
	expect_error 1 "d: line 1: await takes" mcs85ctl answer ctl-ram d -- touch ran
	[ ! -e ran ]
}

# A child that was left would keep the pipe of expect_error open.
a_timeout_ends_the_command_and_its_children() {
	steps "await PA1 0"
	expect_error 1 "d: line 1: timed out" \
		mcs85ctl answer ctl-ram d --timeout 0.2 -- sh -c 'sleep 9999; :' </dev/null
	steps "drive PB 0"
	expect_error 1 "timed out: the dialogue has ended, but sleep has not" \
		mcs85ctl answer ctl-ram d --timeout 0.2 -- sleep 9999
}

a_gpio_program_gets_its_answer_before_its_call_returns() {
	mcs85ctl create ctl-gpio 8355
	udevadm settle
	steps "await PA0 0" "drive PA1 0"
	expect_eq "$(PATH=/opt/gpiod1/bin:$PATH mcs85ctl answer ctl-gpio d -- sh -c \
		'gpioset /dev/mcs85/ctl-gpio.pins 0=0 && gpioget /dev/mcs85/ctl-gpio.pins 1')" 0
}

# A round has 256 steps, so the queue holds 256 rounds.
an_owner_that_is_late_fails_and_the_device_never_answers_again() {
	for level in 0 1; do
		echo "await PA0 $level"
		yes "drive PB $level" | head -n 127
	done >d
	listen answer ctl-ram d --repeat forever
	kill -STOP "$job"
	wait_for grep -q 'State:.T' "/proc/$job/status"
	for _ in $(seq 257); do
		printf '%s\n' "drive ctl-ram PA0 0" "sense ctl-ram PB" "drive ctl-ram PA0 1"
	done >lines
	expect_eq "$(mcs85ctl script lines | uniq -c | xargs)" "256 0x00 1 0xff"
	kill -CONT "$job"
	expect_exit 1
	expect_in "$(cat err)" "d: line 1, round 257: this process was too late"
	expect_eq "$(script "drive ctl-ram PA0 0" "sense ctl-ram PB")" 0xff
}

has_had_clocks() {
	[ "$(clocks_of ctl-ram)" -ge "$1" ]
}

# The owner is stopped with 65536 steps queued, one for each clock. TIMER OUT falls on the
# 5001st pulse of a square wave of 10000, and changes again after each 5000 more.
a_tick_waits_for_an_owner_that_is_late_and_no_value_changes() {
	steps "sleep 1 clock" "sense TIMER_OUT"
	script "out ctl-ram 4 0x10" "out ctl-ram 5 0x67" "out ctl-ram cmd 0xc0"
	listen answer ctl-ram d --repeat 70000
	kill -STOP "$job"
	wait_for grep -q 'State:.T' "/proc/$job/status"
	mcs85ctl tick ctl-ram 70000 &
	ticker=$!
	wait_for has_had_clocks $((65536 - 256))
	kill -CONT "$job"
	wait "$ticker"
	expect_exit 0
	expect_eq "$(uniq -c out | xargs)" "$(yes '5000 1 5000 0' | head -n 7 | xargs)"
}

an_owner_that_is_killed_lets_go() {
	steps "drive PB 0" "await PA0 0"
	listen answer ctl-ram d
	expect_error 1 "another dialogue drives one of those" mcs85ctl answer ctl-ram d
	kill -9 "$job"
	expect_exit 137
	is_at PB 0xff
}

a_script_gives_the_same_on_a_local_board() {
	steps "await BF_A 0 PC3 1" "await PC3 0" "sleep 30 clocks" "sense TIMER_OUT" "drive PA 0x9c" \
		"drive STB_A 0" "sleep 4 clocks" "drive STB_A 1" "sense PC"
	printf '%s\n' "await PA0 0" "sense PA" "await PA0 1" "sense PB == 0xfe" >e
	{
		printf '%s\n' "create ctl-a 8155 --clock external --gpio none" \
			"create ctl-b 8355 --gpio none" "wire ctl-a.PC1 ctl-b.PA0" "out ctl-a 4 14" \
			"out ctl-a 5 0x40" "answer ctl-a d --repeat 21" "answer ctl-b e --repeat forever" \
			"drive ctl-b PB0 0" "out ctl-a cmd 0xc4"
		for round in $(seq 20); do
			printf '%s\n' "out ctl-a pc 8" "out ctl-a pc 0" "tick ctl-a $((34 + round))" \
				"in ctl-a pa"
		done
	} >lines
	mcs85ctl script --local lines >local.out 2>&1 && fail "the last round is missing"
	mcs85ctl script lines >kernel.out 2>&1 && fail "the last round is missing"
	diff local.out kernel.out
	expect_eq "$(grep -c '^0x9c$' kernel.out)" 20
	expect_in "$(tail -n 1 kernel.out)" "d: line 1, round 21: unfinished"
}

tap_run \
	alone_it_prints_as_it_goes_and_ends_with_the_dialogue \
	alone_it_fails_on_a_check_a_timeout_or_a_signal_and_lets_go \
	a_signal_ends_an_endless_one_well_only_between_two_rounds \
	a_command_starts_with_the_device_ready_and_gives_its_status \
	a_timeout_ends_the_command_and_its_children \
	a_gpio_program_gets_its_answer_before_its_call_returns \
	an_owner_that_is_late_fails_and_the_device_never_answers_again \
	a_tick_waits_for_an_owner_that_is_late_and_no_value_changes \
	an_owner_that_is_killed_lets_go \
	a_script_gives_the_same_on_a_local_board
