#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The warnings of a program's likely mistakes.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

# expect_warning TEXT CODE [OPTION]...: a program that does it again and again gets just this.
expect_warning() {
	text=$1
	echo "$2" | bytes wrong.bin
	shift 2
	expect_eq "$(run --clocks 3000 --report report "$@" wrong.bin 2>&1 >/dev/null)" \
		"${text:+mcs85run: warning: at $text}"
}

each_mistake_gets_one_warning_with_its_address() {
	advice="; is a HLT, jump or interrupt handler missing?"
	expect_warning "0x0001: a call or push before SP is set; begin with LXI SP" "00 c5 c1 c3 00 00"
	expect_warning "0x0001: a read of 0x4000, where there is no memory" "00 3a 00 40 c3 00 00"
	expect_warning "0x0000: a write to 0x2100, where there is no memory" "32 00 21 c3 00 00"
	expect_warning "0x0000: no chip is at I/O address 0x11" "d3 11 c3 00 00"
	expect_warning "0x0000: a store to 0x0106, which is ROM, lands in DDR A of i8355-0" \
		"32 06 01 c3 00 00"
	# Its RST 7s push over all of memory, in 400000 clocks.
	expect_warning "0x0002: the program has run into unprogrammed ROM$advice" "00 00" \
		--clocks 500000
	expect_warning "0x0001: the program has run into unprogrammed ROM$advice" "00 ff ff ff"
	expect_warning "0x5000: the program has run into an address with no memory$advice" "c3 00 50"
}

right_programs_and_quiet_boards_get_no_warning() {
	echo "76 00" | bytes handler.bin
	expect_warning "" "21 00 21 f9 ff ; SPHL, and an RST 7 that is meant" handler.bin@0x38
	expect_warning "" "32 06 01 76" --8355 mmio=0x8000
	expect_warning "" "c5 32 06 01 3a 00 40" --board sdk85
	expect_warning "" "c5 32 06 01 3a 00 40 d3 30 d3 21 d3 24 3e c0 d3 20" --no-warnings
}

every_port_with_no_chip_is_named_once() {
	for port in $(seq 0 255); do
		case $((port / 8)) in
		0 | 4) ;;
		*) printf 'd3 %02x db %02x\n' "$port" "$port" ;;
		esac
	done | bytes ports.bin
	for board in min sdk85; do
		run --board "$board" --clocks 4800 ports.bin 2>errors
		expect_eq "$(wc -l <errors) $(sed 's/.* //' errors | sort -u | wc -l)" "240 240"
		expect_eq "$(tail -n 1 errors)" \
			"mcs85run: warning: at 0x03bc: no chip is at I/O address 0xff"
	done
}

a_write_to_an_input_port_is_named() {
	lost="of i8155-0 is lost; the command register must first make it an output"
	expect_warning "0x0001: a write to port A $lost" "00 d3 21 c3 00 00"
	expect_warning "0x0006: a write to port B $lost" "3e 01 d3 20 d3 21 d3 22 76" --board sdk85
	expect_warning "0x0000: a write to port B $lost" "32 0a 80 76" --8155 mmio=0x8000
	# ALT1 and ALT4 leave port C no output; ALT2 and ALT3 do.
	expect_warning "0x0004: a write to port C $lost" "3e 03 d3 20 d3 23 76"
	expect_warning "0x0004: a write to port C $lost" "3e 0b d3 20 d3 23 76"
	expect_warning "" "3e 0c d3 20 d3 23 3e 07 d3 20 d3 21 d3 22 d3 23 76"
	# The 8355 keeps such a write in its latch.
	expect_warning "" "d3 00 d3 01 76"
}

a_start_needs_a_count_of_2_or_more() {
	started="the timer of i8155-0 is started"
	expect_warning "0x0002: $started, but the program has written no count" "3e c0 d3 20 c3 00 00"
	expect_warning "0x0004: $started, but the program has written no high byte of its count" \
		"3e c0 d3 24 d3 20 76"
	for count in 0 1; do
		expect_warning "0x000a: $started with a count of $count; the least is 2" \
			"3e 0$count d3 24 3e 40 d3 25 3e c0 d3 20 c3 00 00"
	done
	expect_warning "" "3e 02 d3 24 3e 40 d3 25 3e c0 d3 20 d3 20 76"
	expect_warning "" "3e 00 d3 24 3e 01 d3 25 3e c0 d3 20 76"
}

a_count_needs_a_start_after_it() {
	unused="the timer of i8155-0 never uses this count: no START command follows it"
	start="3e 64 d3 24 3e 40 d3 25 3e c0 d3 20"
	expect_warning "0x0002: $unused" "3e 64 d3 24 d3 25 76"
	expect_warning "0x000c: $unused" "$start d3 24 c3 0c 00"
	# Wherever --clocks cuts off a program that does start each count
	for clocks in $(seq 100 7 170); do
		expect_warning "" "$start c3 00 00" --clocks "$clocks"
	done
}

# LXI H,1900H; the mode; the place, with auto-increment; DCR H. Then MVI M writes digits.
a_digit_past_the_sixth_is_not_dropped_in_silence() {
	setup="21 00 19 36 00 36 95 25"
	expect_warning "0x000a: a digit is written to place 6, but the display shows only places 0 to 5" \
		"$setup 36 0c 36 0c 36 0c 76" --board sdk85
	# Blanks are no digits, and in the mode of eight the ninth is the first again.
	expect_warning "" "$setup 36 0c 36 ff 36 ff 36 0c 76" --board sdk85
	expect_eq "$(run --board sdk85 --clocks 200 wrong.bin)" "0___ _0"
}

an_8279_mode_that_is_not_modelled_is_named() {
	rest="which is not modelled; it acts as left entry with a scanned keypad"
	while read -r mode name; do
		expect_warning "${name:+0x0003: 8279 mode 0x$mode asks for $name, $rest}" \
			"21 00 19 36 $mode c3 00 00" --board sdk85
	done <<-END
		00
		0a
		10 right entry
		01 a decoded scan
		04 a sensor matrix
		0e strobed input
	END
}

our_examples_give_no_warning() {
	for name in adc blink handshake largest leds square; do
		expect_eq "$name$(run --clocks 50000 --report report "$examples/$name.hex" 2>&1)" "$name"
	done
}

run_tests \
	each_mistake_gets_one_warning_with_its_address \
	right_programs_and_quiet_boards_get_no_warning \
	every_port_with_no_chip_is_named_once \
	a_write_to_an_input_port_is_named \
	a_start_needs_a_count_of_2_or_more \
	a_count_needs_a_start_after_it \
	a_digit_past_the_sixth_is_not_dropped_in_silence \
	an_8279_mode_that_is_not_modelled_is_named \
	our_examples_give_no_warning
