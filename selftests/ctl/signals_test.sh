#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# play, net and save on the module's chips, where other programs look on.
# shellcheck disable=SC2016 # VCD's keywords start with "$"

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

setup() {
	create_pair
	printf '%s\n' '$timescale 1 us $end $var wire 1 ! PA0 $end $enddefinitions $end' \
		'#3 0! #50 1! #100' >pulse.vcd
}

on_the_clock_axis_each_change_has_its_clock() {
	mcs85ctl tick ctl-ram 1000
	listen watch ctl-ram PA0 --count 4
	mcs85ctl play ctl-ram pulse.vcd --axis clocks --tick --repeat 2
	wait "$job"
	expect_lines "$(cut -d' ' -f2- out)" "1003 PA0=0" "1050 PA0=1" "1103 PA0=0" "1150 PA0=1"
}

is_low() {
	[ "$(mcs85ctl sense "$1" "$2")" = 0 ]
}

ctrl_c_stops_play_and_drops_the_rest() {
	sed 's/#3 0!/#0 0!/' pulse.vcd >now.vcd
	mcs85ctl play ctl-ram now.vcd --axis clocks 2>err &
	job=$!
	wait_for is_low ctl-ram PA0
	mcs85ctl tick ctl-ram 49
	kill -INT $job
	! wait $job || fail "the status is 0"
	expect_in "$(cat err)" "interrupted at 49%"
	mcs85ctl tick ctl-ram 100
	is_low ctl-ram PA0
}

play_ends_with_its_chip() {
	listen play ctl-ram pulse.vcd --axis clocks
	mcs85ctl destroy ctl-ram
	! wait "$job" || fail "the status is 0"
	expect_in "$(cat err)" "ctl-ram has been destroyed"
}

# All within 4 us, which is more than any machine can play in that time.
late_changes_fail_it() {
	expect_error 1 "of 70000 changes were late" \
		mcs85ctl play ctl-rom pulse.vcd --speed 1000000 --repeat 35000
}

a_bad_file_moves_no_pin() {
	printf '%s\n' '#200 0!' '#199 1!' >>pulse.vcd
	listen watch ctl-ram --count 1
	expect_error 1 "pulse.vcd: line 4" mcs85ctl play ctl-ram pulse.vcd
	mcs85ctl drive ctl-ram PB0 0
	wait "$job"
	expect_in "$(cat out)" "PB0=0"
}

a_failed_up_puts_nets_and_switches_back() {
	script "net ctl-ram.PA0 ctl-rom.PA0" "net ctl-ram.PA1 ctl-rom.PA1" "net ctl-ram.PA2 --pull down" \
		"drive ctl-ram PA 0x06" "pull ctl-rom PA5 down" "drive ctl-rom PA 0" "drive ctl-rom PA1 z"
	mcs85ctl save ctl-ram >before
	printf '%s\n' "create ctl-new 8355 --gpio none" "net ctl-ram.PA0 ctl-rom.PA1 ctl-rom.PA5 ctl-new.PA0" \
		"unnet ctl-ram.PA2 ctl-rom.PA0" "wire ctl-new.PB0 ctl-ram.PA2" "peek ctl-new 0 == 0" >board
	expect_error 1 "line 5: check failed" mcs85ctl up board
	mcs85ctl save ctl-ram | diff -u before -
}

a_board_with_a_net_comes_up_twice_and_keeps_a_held_switch() {
	printf '%s\n' "create ctl-new 8355 --gpio none" "net ctl-new.PA0 ctl-ram.PA0" "unnet ctl-new.PA1" >board
	script "up board" "drive ctl-new PA0 0" "up board" "sense ctl-ram PA0 == 0"
}

a_pull_up_does_not_release_a_held_button() {
	script "create ctl-new 8155" "drive ctl-new PA0 0"
	for level in 0 1; do
		expect_eq "$(/opt/gpiod2/bin/gpioget --numeric -b pull-up -c /dev/mcs85/ctl-new.pins 0)" $level
		mcs85ctl drive ctl-new PA0 z
	done
}

a_script_may_be_utf16() {
	printf '\377\376p\0e\0e\0k\0 \0c\0t\0l\0-\0r\0o\0m\0 \0\060\0#\0\351\0\n\0' >lab
	expect_eq "$(mcs85ctl script lab)" 0xff
}

a_file_of_format_1_opens_whole() {
	mcs85ctl up "$TOP/ctl/saved/format-1.board" --prefix ctl-v1-
	sed -E 's/^([a-z]+) /\1 ctl-v1-/' "$TOP/ctl/saved/format-1.mcs85" | mcs85ctl script -
	expect_eq "$(cat /sys/class/mcs85/ctl-v1-io/label /sys/class/mcs85/ctl-v1-fast/clock_hz)" \
		"$(printf '%s\n' --odd 1000)"
}

a_watcher_sees_a_restore_in_place_as_one_change() {
	script "wire ctl-ram.PA ctl-rom.PA" "net ctl-ram.PB0 ctl-rom.PB0" "drive ctl-ram PB0 0" \
		"out ctl-ram cmd 1" "out ctl-ram pa 0x03"
	mcs85ctl save ctl-rom >saved
	mcs85ctl out ctl-ram pa 0
	listen watch ctl-rom --count 2
	script "up saved" "drive ctl-rom PB7 0"
	wait "$job"
	expect_lines "$(cut -d' ' -f3- out)" "PA0=1 PA1=1" "PB7=0"
}

a_restore_in_place_needs_no_root() {
	script "wire ctl-ram.PA ctl-rom.PA" "net ctl-ram.PB0 ctl-rom.PB0" "poke ctl-ram 0 7"
	chmod a+rw /dev/mcs85/ctl-ram /dev/mcs85/ctl-rom
	as_nobody save ctl-ram >saved
	script "unwire ctl-rom.PA" "unnet ctl-ram.PB0" "wire ctl-rom.PA ctl-ram.PA" "poke ctl-ram 0 8"
	as_nobody up - <saved
	mcs85ctl save ctl-ram | diff -u saved -

	# A chip that is gone does, and the refusal leaves the other as it is.
	script "destroy ctl-rom" "clock ctl-ram 1000" "poke ctl-ram 0 8"
	expect_error 1 "use sudo" as_nobody up - <saved
	mcs85ctl peek ctl-ram 0 == 8
	expect_eq "$(cat /sys/class/mcs85/ctl-ram/clock_hz)" 1000
}

a_damaged_cut_or_newer_file_changes_nothing() {
	script "create ctl-new 8355 --gpio none" "wire ctl-new.PA ctl-ram.PA" "net ctl-ram.PB0 ctl-rom.PB0"
	mcs85ctl save ctl-ram >saved
	script "destroy ctl-new" "wire ctl-rom.PA ctl-ram.PA" "poke ctl-ram 0 1"
	mcs85ctl save ctl-ram >before
	for edit in '$ d' 's/pa.latch=0x00/pa.latch=0x01/' 's/^format 2/format 3/' d; do
		sed "$edit" saved >file
		expect_error 1 "file: line " mcs85ctl up file
		mcs85ctl save ctl-ram | diff -u before -
		[ ! -e $CLASS/ctl-new ] || fail "a chip was made"
	done
}

# The next pulse of this clock of 1 Hz is then a nanosecond away, and not a second.
a_running_clock_goes_on_from_where_it_was() {
	script "tick ctl-ram 1000000" "clock ctl-ram 1"
	mcs85ctl save ctl-ram | sed 's/clock-ns=[0-9]*/clock-ns=999999999/; s/^end .*/end unchecked/' >saved
	mcs85ctl destroy ctl-ram
	mcs85ctl up saved
	[ "$(clocks_of ctl-ram)" -gt "$(sed -n 's/.* clocks=\([0-9]*\).*/\1/p' saved)" ]
}

a_chip_of_another_layout_takes_the_state_but_not_one_of_another_type() {
	mcs85ctl poke ctl-ram 0 7
	mcs85ctl save ctl-ram >saved
	script "destroy ctl-ram" "create ctl-ram 8155 --gpio none --label other"
	expect_error 0 "warning: ctl-ram has another label" mcs85ctl up saved
	script "peek ctl-ram 0 == 7" "destroy ctl-ram" "create ctl-ram 8156 --gpio none"
	expect_error 1 "line 2: ctl-ram exists already, and is of another type" mcs85ctl up saved
}

tap_run on_the_clock_axis_each_change_has_its_clock \
	ctrl_c_stops_play_and_drops_the_rest \
	play_ends_with_its_chip \
	late_changes_fail_it \
	a_bad_file_moves_no_pin \
	a_failed_up_puts_nets_and_switches_back \
	a_board_with_a_net_comes_up_twice_and_keeps_a_held_switch \
	a_pull_up_does_not_release_a_held_button \
	a_script_may_be_utf16 \
	a_file_of_format_1_opens_whole \
	a_watcher_sees_a_restore_in_place_as_one_change \
	a_restore_in_place_needs_no_root \
	a_damaged_cut_or_newer_file_changes_nothing \
	a_running_clock_goes_on_from_where_it_was \
	a_chip_of_another_layout_takes_the_state_but_not_one_of_another_type
