#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# bind and unbind, alone, in board files and in saved boards. selftests/stock has the drivers.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

KEY="bind key gpio-keys ok/gpios=pi.GPIO17:active-low:pull-up ok/linux,code=148"
LISTED="bind ctl-key gpio-keys ok/gpios=ctl-pi.P17:active-low:pull-up ok/linux,code=148"

board() {
	printf '%s\n' "create pi header --label twin --line-prefix GPIO" "$@" >board
}

devices() {
	mcs85ctl list | grep '^bind ctl-' || :
}

each_failure_has_its_sentence() {
	board "$KEY"
	mcs85ctl up board --prefix ctl-
	while IFS='|' read -r sentence words; do
		# shellcheck disable=SC2086 # a list of words
		expect_error 1 "$sentence" mcs85ctl bind $words
	done <<-END
		this kernel has no driver for 'gpio-lids'|ctl-x gpio-lids a/gpios=ctl-pi.P0
		the line ctl-pi.P17 is busy|ctl-x gpio-leds a/gpios=ctl-pi.GPIO17
		ctl-pi-cpu.P0 is no GPIO line|ctl-x gpio-leds a/gpios=ctl-pi-cpu.P0
		a device named 'ctl-key' is bound already|ctl-key gpio-leds a/gpios=ctl-pi.P0
		a/linux,code|ctl-x gpio-keys a/gpios=ctl-pi.P0
		'a/linux,input-value' must be a number|ctl-x gpio-keys a/gpios=ctl-pi.P0 a/linux,code=1 a/linux,input-value=x
	END
	script "create ctl-out 8155" "out ctl-out cmd 1"
	expect_error 1 "a pin that the chip drives" mcs85ctl bind ctl-x gpio-leds a/gpios=ctl-out.PA0
	expect_error 1 "only root binds" as_nobody unbind ctl-key
	expect_error 1 "no device named 'ctl-x'" mcs85ctl unbind ctl-key ctl-x
	expect_error 1 "ctl-pi is in use" mcs85ctl destroy ctl-pi
	expect_eq "$(devices)" "$LISTED"
	expect_error 0 "has not read the property a/lable" \
		mcs85ctl bind ctl-x gpio-leds a/gpios=ctl-pi.P0 a/lable=x status=okay
}

a_member_drives_only_the_pins_of_a_shared_device() {
	board "$KEY" "bind open gpio-keys a/gpios=pi.GPIO5 a/linux,code=149 --shared"
	mcs85ctl up board --prefix ctl-
	chmod 666 /dev/mcs85/ctl-pi
	as_nobody drive ctl-pi GPIO5 1
	expect_error 1 "unless it was bound with --shared" as_nobody drive ctl-pi GPIO17 0
	expect_error 1 "unless it was bound with --shared" as_nobody wire ctl-pi.P0 ctl-pi.P17
	expect_error 1 "unless it was bound with --shared" as_nobody net ctl-pi.P0 ctl-pi.P17
	as_nobody wire ctl-pi.P1 ctl-pi.P2
	expect_error 1 "ctl-pi.P2 leads to the driver, and its wire or net is not root's" \
		mcs85ctl bind ctl-x gpio-keys a/gpios=ctl-pi.P2 a/linux,code=1
	expect_error 1 "only root and what it has wired and programmed may" \
		mcs85ctl wire ctl-pi.P2 ctl-pi.P17
	mcs85ctl create ctl-io 8155
	chmod 666 /dev/mcs85/ctl-io
	as_nobody out ctl-io cmd 3
	expect_error 1 "ctl-io leads to the driver, and another user has programmed, strobed or clocked it; reset it" \
		mcs85ctl bind ctl-x gpio-keys a/gpios=ctl-io.PC0 a/linux,code=1
	expect_in "$(as_nobody list --json 2>/dev/null)" '"shared": true, "path": "/sys/devices/platform/mcs85-ctl-open"'
}

# Each file makes what the member left root's own, or gets rid of it, and then fails.
a_failed_up_does_not_make_what_a_member_left_roots_own() {
	mcs85ctl create ctl-k header
	mcs85ctl bind ctl-key gpio-keys a/gpios=ctl-k.P0 a/linux,code=148
	for lines in "out ctl-io pa 1;drive ctl-h P1 0" \
		"reset ctl-io;drive ctl-h P1 0;pull ctl-h P2 down;unwire ctl-h.P4" \
		"destroy ctl-io ctl-h" \
		"drive ctl-k P9 1;reset ctl-io;wire ctl-io.PB0 ctl-k.P0" \
		"drive ctl-k P9 1;wire ctl-h.P1 ctl-k.P0"; do
		script "create ctl-io 8155 --clock external" "create ctl-h header" "pull ctl-h P1 down" "pull ctl-h P2 down"
		chmod 666 /dev/mcs85/ctl-io /dev/mcs85/ctl-h
		for words in "out ctl-io cmd 3" "drive ctl-h P1 1" "pull ctl-h P2 up" "wire ctl-h.P3 ctl-h.P4"; do
			as_nobody "$words"
		done
		mcs85ctl save ctl-io ctl-h >before
		echo "$lines;bind ctl-z no-such-driver gpios=ctl-k.P5" | tr ';' '\n' >board
		expect_error 1 "no driver for 'no-such-driver'" mcs85ctl up board
		mcs85ctl save ctl-io ctl-h | cmp - before

		expect_error 1 "another user has programmed, strobed or clocked it" \
			mcs85ctl bind ctl-x gpio-keys a/gpios=ctl-io.PC0 a/linux,code=1
		expect_error 1 "its wire or net is not root's" \
			mcs85ctl bind ctl-x gpio-keys a/gpios=ctl-h.P4 a/linux,code=1
		script "wire ctl-h.P1 ctl-k.P0" "sense ctl-k P0 == 0" "unwire ctl-k.P0" \
			"wire ctl-h.P2 ctl-k.P0" "sense ctl-k P0 == 0" "destroy ctl-io ctl-h" >levels
	done
}

is_high() {
	[ "$(mcs85ctl sense ctl-h P0)" = 1 ]
}

a_member_learns_why_a_waveform_or_a_dialogue_has_stopped() {
	printf '%s\n' time,P0 0,1 1000,0 >long.csv
	printf '%s\n' "drive P0 1" "await P1 1" >waits
	chmod -R a+rX .
	for words in "play ctl-h long.csv --timescale 1s" "answer ctl-h waits --repeat forever"; do
		mcs85ctl create ctl-h header
		chmod 666 /dev/mcs85/ctl-h
		expect_error 1 "unless it was bound with --shared" as_nobody "$words" &
		wait_for is_high
		mcs85ctl bind ctl-x gpio-keys a/gpios=ctl-h.P0 a/linux,code=148
		wait $!
		destroy_own_chips
	done
}

up_twice_is_as_good_as_once_and_down_takes_it_all() {
	for more in "" "pull pi GPIO3 up"; do
		board "$more" "$KEY"
		script "up board --prefix ctl-" "up board --prefix ctl-" "sense ctl-pi GPIO17 == 1" \
			"up board --prefix ctl-2" "sense ctl-2pi GPIO17 == 1" "down board --prefix ctl-2"
		expect_eq "$(devices)" "$LISTED"
		mcs85ctl down board --prefix ctl-
		expect_eq "$(mcs85ctl list | grep ctl-)" ""
	done
}

a_failed_up_takes_its_devices_away_and_brings_back_those_that_it_unbound() {
	board "$KEY" "sense pi GPIO17 == 0"
	expect_error 1 "check failed" mcs85ctl up board --prefix ctl-
	expect_eq "$(mcs85ctl list | grep ctl-)" ""

	board "$KEY"
	mcs85ctl up board --prefix ctl-
	mcs85ctl drive ctl-pi GPIO9 1
	mcs85ctl save ctl-pi >before
	board "unbind key" "bind lamp gpio-leds a/gpios=pi.GPIO17" "sense pi GPIO17 == 1"
	expect_error 1 "check failed" mcs85ctl up board --prefix ctl-
	expect_eq "$(devices)" "$LISTED"
	mcs85ctl save ctl-pi | cmp - before
	board "bind key gpio-leds a/gpios=pi.GPIO1"
	expect_error 1 "ctl-key is bound already, in another way" mcs85ctl up board --prefix ctl-
	expect_error 1 "not this file's, and stays" mcs85ctl down board --prefix ctl-
	expect_eq "$(devices)" "$LISTED"
}

a_failed_up_brings_back_only_the_first_device_of_a_name() {
	board "$KEY"
	mcs85ctl up board --prefix ctl-
	board "unbind key" "bind key gpio-leds a/gpios=pi.GPIO1" "unbind key" \
		"bind lamp gpio-leds a/gpios=pi.GPIO1" "unbind lamp" "sense pi GPIO27 == 1"
	expect_error 1 "check failed" mcs85ctl up board --prefix ctl-
	expect_eq "$(devices)" "$LISTED"
}

down_spares_the_driver_on_a_strangers_chip() {
	board "$KEY"
	mcs85ctl up board --prefix ctl-
	sed -i s/twin/other/ board
	expect_error 1 "ctl-pi has another label" mcs85ctl down board --prefix ctl-
	expect_eq "$(devices)" "$LISTED"
}

a_saved_board_has_its_devices_and_all_their_chips() {
	script "create ctl-a header --lines 2" "create ctl-b 8355" "create ctl-c header" "drive ctl-a P0 1"
	mcs85ctl bind ctl-keys gpio-keys "label=it's \"#1\"" x/gpios=ctl-a.P0 x/linux,code=148 \
		y/gpios=ctl-b.PB7 y/linux,code=149 --shared
	mcs85ctl save ctl-a >saved
	expect_eq "$(grep -c ^create saved)" 2
	script "unbind ctl-keys" "destroy ctl-a ctl-b" "up saved" "up saved"
	mcs85ctl save ctl-b | cmp - saved
	expect_eq "$(cat /sys/class/mcs85-device/ctl-keys/device/input/*/name)" "it's \"#1\""
	expect_error 0 "ctl-keys is left out" mcs85ctl script --local saved
	sed -i /^bind/d saved
	expect_error 1 "wrong checksum" mcs85ctl up saved
}

a_file_of_format_2_comes_up_and_is_saved_the_same() {
	script "up $TOP/ctl/saved/format-2-driver.board" "sense ctl-pins P0 == 1" "sense ctl-pins KEY == 1"
	mcs85ctl save ctl-pins | cmp - "$TOP/ctl/saved/format-2-driver.board"
}

tap_run each_failure_has_its_sentence \
	a_member_drives_only_the_pins_of_a_shared_device \
	a_failed_up_does_not_make_what_a_member_left_roots_own \
	a_member_learns_why_a_waveform_or_a_dialogue_has_stopped \
	up_twice_is_as_good_as_once_and_down_takes_it_all \
	a_failed_up_takes_its_devices_away_and_brings_back_those_that_it_unbound \
	a_failed_up_brings_back_only_the_first_device_of_a_name \
	down_spares_the_driver_on_a_strangers_chip \
	a_saved_board_has_its_devices_and_all_their_chips \
	a_file_of_format_2_comes_up_and_is_saved_the_same
