#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# up, down, and destroy with several names, on the kernel's chips.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

PI=$TOP/docs/examples/raspberry-pi.board

board() {
	printf '%s\n' "$@" >board
}

own_chips() {
	(cd $CLASS && echo ctl-*)
}

has_control_open() {
	find "/proc/$1/fd" -type l -exec readlink {} \; | grep -q mcs85-control
}

# hold CHIP: keep its first line low, in the background.
hold() {
	/opt/gpiod2/bin/gpioset -c "/dev/mcs85/$1.pins" 0=0 &
	wait_for mcs85ctl sense "$1" PA0 == 0
}

libgpiod_programs_find_gpio17_on_the_raspberry_pi_header() {
	mcs85ctl up "$PI" --prefix ctl-
	gpiochip=$(cat /sys/class/mcs85/ctl-pi/pins_gpiochip)
	expect_in "$(/opt/gpiod1/bin/gpiodetect)" "$gpiochip [pinctrl-bcm2711] (28 lines)"
	expect_eq "$(/opt/gpiod1/bin/gpiofind GPIO17)" "$gpiochip 17"
	# shellcheck disable=SC2046 # a list of names
	expect_eq "$(/opt/gpiod2/bin/gpioget --numeric $(seq 0 27 | sed 's/^/GPIO/') | tr -d ' ')" \
		1111111110000000000000000000
	/opt/gpiod2/bin/gpioset -t0 GPIO17=1 GPIO4=0
	script "sense ctl-pi GPIO17 == 1" "sense ctl-pi P17 == 1" "sense ctl-pi GPIO4 == 0"
	expect_error 2 "its pins are P0 to P27" mcs85ctl sense ctl-pi GPIO28
}

a_label_does_not_disturb_udev_and_a_hog_does_not_keep_its_chip() {
	# shellcheck disable=SC2016 # a label, and no expansion
	mcs85ctl create ctl-a 8155 --label '../x "$id" %k' --hog PA0=low:fan 2>warnings
	expect_eq "$(cat warnings)" ""
	expect_eq "$(cd /dev/mcs85 && echo ctl-*)" "ctl-a ctl-a.pins"
	expect_in "$(/opt/gpiod2/bin/gpioinfo -c /dev/mcs85/ctl-a.pins 0)" 'output consumer="fan"'
	mcs85ctl destroy ctl-a
}

a_failed_line_takes_back_the_runs_chips_and_wires() {
	create_pair
	script "wire ctl-rom.PA0 ctl-ram.TIMER_IN --invert" "wire ctl-rom.PA1 ctl-ram.PA1"
	mcs85ctl save ctl-ram ctl-rom >before
	board "create ctl-new 8155 --gpio none" "create ctl-rom 8355" "wire ctl-new.PB ctl-rom.PB" \
		"wire ctl-ram.PB ctl-rom.PA" "unwire ctl-ram.TIMER_IN" "clock ctl-ram 5" \
		"unwire ctl-ram.PA" "wire ctl-new.PA ctl-ram.PA" "peek ctl-new 0 == 1"
	expect_error 1 "board: line 9: check failed" mcs85ctl up board
	mcs85ctl save ctl-ram ctl-rom | diff before -
	expect_eq "$(own_chips)" "ctl-ram ctl-rom"
}

a_failed_second_run_leaves_the_first_ones_chips_and_wires() {
	board "create a 8155 --gpio none" "create b 8355 --gpio none" "out a cmd 1" "wire a.PA b.PA"
	mcs85ctl up board --prefix ctl-
	mcs85ctl list >before
	sed -i '3i load a absent' board
	expect_error 1 "line 3: absent: No such file" mcs85ctl up board --prefix ctl-
	mcs85ctl list | diff before -
}

a_mistake_anywhere_in_the_file_changes_nothing() {
	create_pair
	for mistake in "frob" "sense ctl-new LED" "create ctl-rom 8355 --gpio cpu"; do
		board "poke ctl-ram 0 1" "create ctl-ram 8155" "create ctl-new 8155" "$mistake"
		expect_error 1 "board: line 4: " mcs85ctl up board
	done
	echo frob >>board
	expect_error 1 "line 5: unknown command" mcs85ctl down board
	expect_eq "$(own_chips)" "ctl-ram ctl-rom"
	mcs85ctl peek ctl-ram 0 == 0
}

a_signal_or_a_closed_pipe_takes_the_run_back() {
	board "create ctl-a 8155 --gpio none" "sleep 100000"
	for signal in INT TERM HUP; do
		mcs85ctl up board 2>errors &
		wait_for test -e /dev/mcs85/ctl-a
		kill -$signal $!
		! wait $! || fail "up succeeded"
		expect_in "$(cat errors)" interrupted
		expect_eq "$(own_chips)" "ctl-*"
	done

	board "create ctl-a 8155 --gpio none" "peek ctl-a 0"
	mkfifo pipe
	# shellcheck disable=SC2094 # the reader is there only to let the writer open it
	(exec 3<>pipe 4>pipe 3<&- && ! mcs85ctl up board >&4 2>errors)
	expect_in "$(cat errors)" "Broken pipe"
	expect_eq "$(own_chips)" "ctl-*"
}

two_jobs_use_one_file_at_once() {
	board "create a 8155 --gpio none" "create b 8355 --gpio none" "wire a.PA b.PB" "drive a PA 1"
	mcs85ctl up board --prefix ctl-1 &
	mcs85ctl up - --prefix ctl-2 <board
	wait $!
	script "drive ctl-1a PA 2" "sense ctl-1b PB == 2" "sense ctl-2b PB == 1"
	mcs85ctl down board --prefix ctl-1
	expect_eq "$(own_chips)" "ctl-2a ctl-2b"
}

# The first waits in its turn, for a pipe, with half of its chips made.
two_ups_of_one_file_take_turns_whatever_becomes_of_the_first() {
	mkfifo pipe
	for end in "echo 00 >pipe" "kill -KILL \$first" "echo nonsense >pipe"; do
		board "create ctl-a 8155 --gpio none" "load ctl-a pipe --hex" "create ctl-b 8355"
		mcs85ctl up board &
		first=$!
		wait_for test -e /dev/mcs85/ctl-a
		grep create board | mcs85ctl up - &
		second=$!
		wait_for has_control_open $second
		expect_eq "$(own_chips)" ctl-a
		eval "$end"
		wait $second
		wait $first || [ "$end" != "echo 00 >pipe" ] || fail "the first failed"
		expect_eq "$(own_chips)" "ctl-a ctl-b"
		mcs85ctl down board
	done
}

down_spares_a_strangers_chip_and_fails() {
	script "create ctl-io 8755 --gpio none" "poke ctl-io 0 0x42" "create ctl-a 8155"
	board "create ctl-a 8155" "create ctl-io 8155"
	expect_error 1 "ctl-io exists already, and is of another type" mcs85ctl up board
	expect_error 1 "ctl-io is of another type, so it is not this file's" mcs85ctl down board
	expect_eq "$(own_chips)" ctl-io
	mcs85ctl peek ctl-io 0 == 0x42
}

a_chip_in_use_outlasts_up_down_and_destroy_while_the_others_go() {
	board "create ctl-a 8355 --gpio none" "create ctl-b 8155" "create ctl-c 8355 --gpio none"
	mcs85ctl up board
	hold ctl-b
	expect_error 1 "ctl-b is in use" mcs85ctl down board
	expect_eq "$(own_chips)" ctl-b
	mcs85ctl up board
	expect_error 1 "ctl-b is in use" mcs85ctl destroy ctl-a ctl-b ctl-c
	expect_eq "$(own_chips)" ctl-b
	kill $!
	wait
	mcs85ctl down board
	expect_eq "$(mcs85ctl down board 2>&1 && own_chips)" "ctl-*"
}

a_wrong_name_keeps_destroy_from_removing_any() {
	create_pair
	expect_error 1 "no chip named 'ctl-b'" mcs85ctl destroy ctl-ram ctl-b ctl-rom
	expect_error 1 "lasts until rmmod" mcs85ctl destroy ctl-ram i8155-0
	expect_eq "$(own_chips)" "ctl-ram ctl-rom"
	mkdir /sys/kernel/config/mcs85/ctl-b
	mcs85ctl destroy ctl-ram ctl-b ctl-rom
	expect_eq "$(own_chips)" "ctl-*"
}

down_needs_no_other_chip_and_leaves_the_modules_own() {
	board "create i8355-0 8355" "create ctl-a 8155 --gpio none" "wire ctl-b.LED ctl-a.PA0"
	mcs85ctl create ctl-b 8355 --gpio none --line PA0=LED
	script "up board" "destroy ctl-b"
	expect_error 0 "warning: i8355-0 comes from the module" mcs85ctl down board
	expect_eq "$(own_chips)" "ctl-*"
}

tap_run libgpiod_programs_find_gpio17_on_the_raspberry_pi_header \
	a_label_does_not_disturb_udev_and_a_hog_does_not_keep_its_chip \
	a_failed_line_takes_back_the_runs_chips_and_wires \
	a_failed_second_run_leaves_the_first_ones_chips_and_wires \
	a_mistake_anywhere_in_the_file_changes_nothing \
	a_signal_or_a_closed_pipe_takes_the_run_back \
	two_jobs_use_one_file_at_once \
	two_ups_of_one_file_take_turns_whatever_becomes_of_the_first \
	down_spares_a_strangers_chip_and_fails \
	a_chip_in_use_outlasts_up_down_and_destroy_while_the_others_go \
	a_wrong_name_keeps_destroy_from_removing_any \
	down_needs_no_other_chip_and_leaves_the_modules_own
