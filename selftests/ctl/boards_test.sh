#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# create, destroy, wire, unwire and list.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

own_wires() {
	mcs85ctl list | grep '^wire ctl-' || :
}

create_sets_the_type_clock_and_sides_and_waits_for_links() {
	mcs85ctl create ctl-a 8156 --clock 1000 --gpio BOTH
	[ -c /dev/mcs85/ctl-a.pins ] || fail "no link to the pins"
	[ -c /dev/mcs85/ctl-a.cpu ] || fail "no link to the cpu side"
	cd /sys/class/mcs85/ctl-a
	expect_lines "$(cat type clock_hz gpio)" 8156 1000 both
	mcs85ctl destroy ctl-a
	[ ! -e $CLASS/ctl-a ] || fail "the directory stayed"
}

create_loads_a_rom() {
	printf 'S104080011E2\nS9030000FC\n' >rom.s19
	script "create ctl-a 8355 --rom rom.s19 --gpio none" "peek ctl-a 0 == 0x11" \
		"peek ctl-a 1 == 0xff"
}

a_failed_create_leaves_nothing_and_spares_the_namesake() {
	echo ":0100000011EE" >cut.hex
	expect_error 1 "cut.hex: line 1: the file is cut short" \
		mcs85ctl create ctl-a 8355 --rom cut.hex
	[ ! -e $CLASS/ctl-a ] || fail "the directory stayed"

	create_pair
	expect_error 1 "already exists" mcs85ctl create ctl-ram 8355
	expect_eq "$(cat /sys/class/mcs85/ctl-ram/type)" 8155
}

destroy_says_why_it_cannot() {
	mcs85ctl create ctl-a 8155
	case $(gpioset --version) in
	*' v1.'*) gpioset --mode=signal /dev/mcs85/ctl-a.pins 0=0 & ;;
	*) gpioset -c /dev/mcs85/ctl-a.pins 0=0 & ;;
	esac
	wait_for mcs85ctl sense ctl-a PA0 == 0
	expect_in "$(mcs85ctl show ctl-a)" "gpio out PA0"
	expect_error 0 "a GPIO program drives PA0" mcs85ctl drive ctl-a PA 0
	expect_error 1 "ctl-a is in use" mcs85ctl destroy ctl-a
	kill $!
	wait
	expect_error 1 "no chip named 'ctl-b'" mcs85ctl destroy ctl-b
	expect_error 1 "lasts until rmmod" mcs85ctl destroy i8355-0
}

another_user_is_told_the_way_out() {
	create_pair
	expect_error 1 "join the group mcs85" as_nobody show ctl-ram
	expect_error 1 "use sudo" as_nobody create ctl-a 8155
	expect_error 1 "use sudo" as_nobody destroy ctl-ram
	expect_in "$(as_nobody list)" "ctl-ram"
}

wires_carry_levels_and_are_listed() {
	create_pair
	script "wire ctl-rom.PB ctl-ram.pa --invert" "wire ctl-rom.RESET ctl-ram.STB_A" \
		"wire ctl-ram.TIMER_OUT ctl-rom.PA0" "drive ctl-rom PB 0x0f" \
		"sense ctl-ram PA == 0xf0" "sense ctl-ram PC2 == 0"
	expect_lines "$(own_wires)" "wire ctl-rom.PB -> ctl-ram.PA (inverted)" \
		"wire ctl-rom.RESET -> ctl-ram.PC2" "wire ctl-ram.TIMER_OUT -> ctl-rom.PA0"
	script "unwire ctl-ram.PA" "sense ctl-ram PA == 0xff" "unwire ctl-ram.PC2"
	expect_eq "$(own_wires)" "wire ctl-ram.TIMER_OUT -> ctl-rom.PA0"
}

a_refused_wire_changes_no_pin_of_the_port() {
	create_pair
	script "wire ctl-ram.PB0 ctl-ram.PA7" "clock ctl-ram 1000"
	expect_error 1 "ctl-ram.PA7 already has a wire, from ctl-ram.PB0" \
		mcs85ctl wire ctl-rom.PA ctl-ram.PA
	expect_error 1 "no wire leads to PA0 PA1 PA2 PA3 PA4 PA5 PA6 of" mcs85ctl unwire ctl-ram.PA
	expect_error 1 "close a loop" mcs85ctl wire ctl-ram.PA7 ctl-ram.PB0
	expect_error 1 "has an internal clock" mcs85ctl wire ctl-rom.PA0 ctl-ram.TIMER_IN
	expect_eq "$(own_wires)" "wire ctl-ram.PB0 -> ctl-ram.PA7"
	expect_error 1 "line 3: a wire clocks ctl-ram" script "clock ctl-ram external" \
		"wire ctl-rom.PA0 ctl-ram.TIMER_IN" "clock ctl-ram 5"
}

contention_is_warned_of_and_shown() {
	create_pair
	expect_error 0 "the chip drives PA, so the wire has no effect" \
		script "out ctl-ram cmd 1" "wire ctl-rom.PA ctl-ram.PA"
	expect_in "$(mcs85ctl show ctl-ram)" "contention: the chip overrules a line or wire on PA"
}

without_the_module_the_error_names_three_ways_out() {
	rmmod mcs85
	errors=$(mcs85ctl list 2>&1 || mcs85ctl show ctl-a 2>&1 || mcs85ctl create ctl-a 8155 2>&1 ||
		mcs85run "$TOP/docs/examples/leds.hex" 2>&1 || :)
	modprobe mcs85
	udevadm settle
	expect_eq "$(echo "$errors" | grep -c "not loaded; run 'sudo modprobe mcs85'")" 4
	expect_eq "$(echo "$errors" | grep -c -e "--local.*'mcs85-vm'")" 4
}

tap_run create_sets_the_type_clock_and_sides_and_waits_for_links \
	create_loads_a_rom \
	a_failed_create_leaves_nothing_and_spares_the_namesake \
	destroy_says_why_it_cannot \
	another_user_is_told_the_way_out \
	wires_carry_levels_and_are_listed \
	a_refused_wire_changes_no_pin_of_the_port \
	contention_is_warned_of_and_shown \
	without_the_module_the_error_names_three_ways_out
