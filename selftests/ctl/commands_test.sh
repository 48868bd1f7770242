#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Registers, pins, memory and time, and scripts of them.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

setup() {
	create_pair
}

register_names_are_the_8155s_addresses() {
	script "out ctl-ram cmd 0x0f" "out ctl-ram pa 1" "out ctl-ram PB 2" "out ctl-ram pc 3" \
		"in ctl-ram 0x21 == 1" "in ctl-ram 22H == 2" "in ctl-ram 3 == 0xc3" \
		"out ctl-ram timer-lo 8" "out ctl-ram TIMER_HI 0x40" "out ctl-ram 0x20 0xc0" \
		"tick ctl-ram 8" "in ctl-ram 4 == 2" "in ctl-ram 5 == 0x40" \
		"in ctl-ram status == 0x40" "in ctl-ram status == 0"
}

register_names_are_the_8355s_addresses() {
	expect_lines "$(script "out ctl-rom pa 0x12" "out ctl-rom pb 0x34" "out ctl-rom ddra 0xff" \
		"out ctl-rom ddrb 0x0f" "in ctl-rom 0" "in ctl-rom 1" "drive ctl-rom RESET 1" \
		"sense ctl-rom PA" "sense ctl-rom reset" 2>&1)" 0x12 0xf4 0xff 1
}

a_name_that_the_chip_lacks_is_an_error() {
	expect_error 1 "ctl-rom is an 8355, which has no register cmd" mcs85ctl out ctl-rom cmd 0
	expect_error 1 "has no register ddra" mcs85ctl in ctl-ram ddra
	expect_error 1 "has no PC0" mcs85ctl drive ctl-rom PC0 1
	expect_error 1 "has no timer" mcs85ctl tick ctl-rom 1
	expect_error 1 "has no timer" mcs85ctl clock ctl-rom external
	expect_error 1 "no chip named 'CTL-RAM'" mcs85ctl show CTL-RAM
}

handshake_names_are_the_pins_of_port_c() {
	script "out ctl-ram cmd 0x38" "drive ctl-ram PB 0x77" "drive ctl-ram STB_B 0" \
		"sense ctl-ram PC == 0b010100" "sense ctl-ram BF_B == 1" "drive ctl-ram stb-b 1" \
		"sense ctl-ram INTR_B == 1" "sense ctl-ram INTR_A == 0" "drive ctl-ram STB_A 0" \
		"sense ctl-ram PC == 0b111010" "sense ctl-ram BF_A == 1" "in ctl-ram pb == 0x77"
}

a_change_with_no_effect_warns_and_succeeds() {
	script "out ctl-ram pa 1" "out ctl-ram 6 0" "out ctl-ram cmd 0x09" "out ctl-ram pc 1" \
		"drive ctl-ram PA3 1" "out ctl-ram 4 1" "out ctl-ram cmd 0xc0" \
		"drive ctl-ram RESET 1" "out ctl-ram cmd 3" "clock ctl-ram 5" \
		"drive ctl-ram TIMER_IN 1" "in ctl-rom ddra" >out 2>err
	expect_eq "$(cat out)" 0xff
	warnings=$(cat err)
	expect_in "$warnings" "line 1: warning: port A of ctl-ram is an input"
	expect_in "$warnings" "line 2: warning: ctl-ram has no register 6"
	expect_in "$warnings" "line 4: warning: port C of ctl-ram is all handshake pins"
	expect_in "$warnings" "line 5: warning: ctl-ram: the chip drives PA3"
	expect_in "$warnings" "line 7: warning: the timer of ctl-ram does not run with a count of 1"
	expect_in "$warnings" "line 9: warning: ctl-ram is held in reset"
	expect_in "$warnings" "line 11: warning: ctl-ram: TIMER_IN has no effect"
	expect_in "$warnings" "line 12: warning: ddra cannot be read"
	expect_eq "$(wc -l <err)" 8
}

a_refused_poke_writes_nothing() {
	expect_error 1 "go past the memory of ctl-ram" mcs85ctl poke ctl-ram 0xfe 1 2 3
	expect_error 2 "too large" mcs85ctl poke ctl-ram 0xfe 1 256
	expect_error 1 "is past the memory" mcs85ctl peek ctl-rom 2048
	expect_error 1 "read-only ROM" mcs85ctl poke ctl-rom 0 1
	script "peek ctl-ram 0xfe == 0" "peek ctl-rom 0 == 0xff" "poke ctl-ram 0xfe 1 2" \
		"reset ctl-ram" "peek ctl-ram 0xfe == 1" "peek ctl-ram 0xff == 2"
}

poke_warns_that_an_8755_cannot_set_bits() {
	expect_error 0 "line 3: warning: address 0x7ff of ctl-eprom now holds 0x0c, not 0x3c" \
		script "create ctl-eprom 8755 --gpio none" "poke ctl-eprom 0x7ff 0x0f" \
		"poke ctl-eprom 0x7ff 0x3c"
}

# 10^12 - 1 clocks after the load, a count of 9 is at k = 0; two more give 7.
a_long_tick_is_exact() {
	script "out ctl-ram 4 9" "out ctl-ram 5 0x40" "out ctl-ram cmd 0xc0" \
		"tick ctl-ram 1000000000000" "tick ctl-ram 2" "in ctl-ram timer-lo == 7" \
		"tick ctl-ram 0" "clock ctl-ram 1"
	expect_error 1 "first run 'mcs85ctl clock ctl-ram external'" mcs85ctl tick ctl-ram 1
}

show_decodes_a_chip_and_does_not_disturb_it() {
	script "out ctl-ram 4 4" "out ctl-ram 5 0xc0" "out ctl-ram cmd 0xd6" "tick ctl-ram 4" \
		"out ctl-ram cmd 0x96" "drive ctl-ram PA 0x41" "drive ctl-ram STB_A 0" \
		"drive ctl-ram STB_A 1" "drive ctl-ram PA 0x80"
	expect_lines "$(script "show ctl-ram" "in ctl-ram status")" \
		"chip     ctl-ram: 8155 with 256 bytes of RAM" \
		"command  0x96  A in, B out, C ALT3, INTE A 1, INTE B 0, timer STOP AFTER TC" \
		"status   0x47  INTR A, BF A, INTE A, TIMER" \
		"port A   0x80  strobed input, latch 0x41, INTR 1, BF 1, /STB 1" \
		"port B   0x00  output" \
		"port C   0x07  PC0-2 handshake of A, PC3-5 output" \
		"clock    external, 4 so far" \
		"count    0xc004  pulses, 4 clocks" \
		"timer    0xc002  running: pulses, 4 clocks" \
		"next     TIMER OUT rises in 1; then stop" \
		"high     PA7 PC0 PC1 PC2" \
		"drives   PB PC0 PC1 PC3 PC4 PC5 TIMER_OUT" \
		"closed   PA PC2" \
		0x47
}

load_keeps_the_gaps_of_ram_and_erases_those_of_rom() {
	printf ':01201000557A\n:00000001FF\n' >sparse.hex
	printf '\001\002' >two.bin
	script "poke ctl-ram 0x0f 1 2 3" "load ctl-ram sparse.hex" "peek ctl-ram 0x0f == 1" \
		"peek ctl-ram 0x10 == 0x55" "peek ctl-ram 0x11 == 3" \
		"load ctl-rom two.bin" "peek ctl-rom 1 == 2" "load ctl-rom sparse.hex" \
		"peek ctl-rom 1 == 0xff" "peek ctl-rom 0x10 == 0x55" \
		"load ctl-rom sparse.hex --base 2008H" "peek ctl-rom 8 == 0x55" \
		"load ctl-ram two.bin --base 0x20fe" "peek ctl-ram 0xff == 2" \
		"load ctl-ram sparse.hex --raw" "peek ctl-ram 0 == 0x3a"
}

a_refused_image_leaves_the_chip_as_it_was() {
	printf '\007' | mcs85ctl load ctl-rom -
	printf ':0100000011EE\n:0100010022DD\n:00000001FF\n' >bad.hex
	printf ':0100000011EE\n:0101000022DC\n:00000001FF\n' >wide.hex
	expect_error 1 "bad.hex: line 2: wrong checksum" mcs85ctl load ctl-rom bad.hex
	expect_error 1 "wide.hex: line 2: address 0x0100 is outside" mcs85ctl load ctl-ram wide.hex
	expect_error 1 "the limit is 1024 KiB" mcs85ctl load ctl-rom /dev/zero
	script "peek ctl-rom 0 == 7" "peek ctl-ram 0 == 0"
}

a_script_file_with_a_bad_line_runs_none() {
	printf 'poke ctl-ram 0 1\n\nout ctl-ram pa 256\n' >bad
	expect_error 1 "bad: line 3: the value 256 is too large" mcs85ctl script bad
	expect_error 1 "stdin: line 3" mcs85ctl script - <bad
	expect_eq "$(mcs85ctl peek ctl-ram 0)" 0x00
}

a_script_stops_at_a_failed_check() {
	printf 'poke ctl-ram 0 1\npeek ctl-ram 0 == 2\npoke ctl-ram 0 3\n' >lab
	expect_error 1 "lab: line 2: check failed: peek ctl-ram 0 is 0x01, not 0x02" \
		mcs85ctl script lab
	expect_eq "$(mcs85ctl peek ctl-ram 0)" 0x01
}

a_script_from_windows_in_capitals_runs() {
	printf '\357\273\277POKE\tCTL-RAM 0AH 0FFH # \351\r\nSLEEP 0.01\r\nPEEK CTL-RAM 10' >lab
	expect_eq "$(mcs85ctl script lab)" 0xff
}

a_script_on_a_pipe_answers_line_by_line() {
	mkfifo commands answers
	mcs85ctl script - <commands >answers &
	exec 3>commands 4<answers
	echo "peek ctl-rom 0" >&3
	read -r answer <&4
	exec 3>&-
	wait $!
	expect_eq "$answer" 0xff
}

output_that_cannot_be_written_is_an_error() {
	expect_error 1 "cannot write to stdout" sh -c "mcs85ctl dump ctl-rom >/dev/full"
}

closed_streams_send_nothing_into_a_chip() {
	mcs85ctl create ctl-eprom 8755 --gpio none
	mcs85ctl dump ctl-ram >ram
	mcs85ctl dump ctl-eprom >eprom
	mcs85ctl dump i8155-0 >default

	mcs85ctl out ctl-ram pa 1 2>&-
	mcs85ctl poke ctl-eprom 0x800 1 2>&- && fail "poke succeeded"
	expect_error 1 "cannot write to stdout" sh -c "mcs85ctl in ctl-ram pa >&-"
	expect_error 1 "stdin: Bad file descriptor" sh -c "mcs85ctl load ctl-eprom - <&-"
	printf '\166\0' >halt.bin
	mcs85run --stats --clocks 100 halt.bin 2>&-
	mcs85run --stats --clocks 100 halt.bin <&- >&- 2>&-

	mcs85ctl dump ctl-ram | cmp - ram
	mcs85ctl dump ctl-eprom | cmp - eprom
	mcs85ctl dump i8155-0 | cmp - default
	printf '\377' | mcs85ctl load i8355-0 -
}

a_missing_sysfs_is_named_as_the_cause() {
	for command in list "show ctl-b"; do
		expect_error 1 "sysfs is not mounted" \
			unshare -m sh -c "mount -t tmpfs none /sys && mcs85ctl $command"
	done
}

tap_run register_names_are_the_8155s_addresses \
	register_names_are_the_8355s_addresses \
	a_name_that_the_chip_lacks_is_an_error \
	handshake_names_are_the_pins_of_port_c \
	a_change_with_no_effect_warns_and_succeeds \
	a_refused_poke_writes_nothing \
	poke_warns_that_an_8755_cannot_set_bits \
	a_long_tick_is_exact \
	show_decodes_a_chip_and_does_not_disturb_it \
	load_keeps_the_gaps_of_ram_and_erases_those_of_rom \
	a_refused_image_leaves_the_chip_as_it_was \
	a_script_file_with_a_bad_line_runs_none \
	a_script_stops_at_a_failed_check \
	a_script_from_windows_in_capitals_runs \
	a_script_on_a_pipe_answers_line_by_line \
	output_that_cannot_be_written_is_an_error \
	closed_streams_send_nothing_into_a_chip \
	a_missing_sysfs_is_named_as_the_cause
