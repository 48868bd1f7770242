#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The 8085 programs of the manual do on the pins what they say.

# shellcheck source=selftests/run/common.sh
. "$(dirname "$0")/common.sh"

# The timer starts at clock 68, and rises 1 + 25 * 15360 clocks later. The
# interrupt (12) and its handler (4 + 6 + 7 + 10 + 7 + 10) end with the OUT.
blink_changes_pa0_every_384000_clocks() {
	watch_pins PA0 --count 4
	run --clocks 1200000 "$examples/blink.hex"
	expect_changes "68:PA0=0 384125:PA0=1 768125:PA0=0 1152125:PA0=1"
}

blink_is_seen_by_gpiomon() {
	start "$examples/blink.hex"
	timeout 60 /opt/gpiod1/bin/gpiomon --num-events=3 --format=%e /dev/mcs85/i8155-0.pins 0 >edges
	edges=$(xargs <edges)
	[ "$edges" = "0 1 0" ] || expect_eq "$edges" "1 0 1"
}

# The breakpoint is just after the OUT that raises PA0. "help" shows that it has been reached.
a_stopped_cpu_stops_its_timer_and_leaves_its_pins_to_be_seen() {
	mcs85ctl clock i8155-0 external
	origin=$(clock_count)
	mkfifo commands
	mcs85run --speed max --debug "$examples/blink.hex" <commands >transcript &
	runner=$!
	exec 3>commands
	printf '%s\n' "break 46H" continue help >&3
	wait_for grep -q '^quit' transcript
	expect_eq "$(/opt/gpiod1/bin/gpioget /dev/mcs85/i8155-0.pins 0 1)" "1 0"
	expect_eq $(($(clock_count) - origin)) 384125
	exec 3>&-
	expect_end 0
}

leds_shows_both_halves_of_a_byte() {
	mcs85ctl poke i8155-0 0 0x85
	run "$examples/leds.hex"
	expect_pin PA 0x7f
	expect_pin PB 0x6d
}

# The timer starts at clock 51, and loads at 52.
square_has_halves_of_303_clocks() {
	watch_pins TIMER_OUT --count 4
	run --clocks 1300 "$examples/square.hex"
	expect_changes "355:TIMER_OUT=0 658:TIMER_OUT=1 961:TIMER_OUT=0 1264:TIMER_OUT=1"
}

adc_waits_for_the_strobe_and_shows_the_reading() {
	start "$examples/adc.hex"
	wait_for pin_is PB 0x00
	mcs85ctl script - <<-END
		drive i8155-0 PA 0xa7
		drive i8155-0 STB_A 0
		drive i8155-0 STB_A 1
	END
	expect_end 0
	expect_pin PB 0xa7
	expect_pin BF_A 0
}

# START ends at clock 85, and PC3 falls at 99. The IN that ends at 109 + 27 * 11 is the first
# to see the strobe at 399, and STOP ends 7 + 7 + 7 + 10 clocks later, at 437. Of those 352
# clocks the first loads the counter, so it reads 2 * (8191 - 351) + 1.
adc_times_the_conversion() {
	run --answer "$examples/adc.dialogue" "$examples/adc.hex"
	expect_eq "$(ram 2)" 413d
}

the_keyboard_and_the_printer_are_served() {
	run --clocks 50000 --answer "$examples/keyboard.dialogue" "$examples/keyboard.hex"
	expect_pin PB 0x4f
	expect_eq "$(run --answer "$examples/printer.dialogue" "$examples/printer.hex" | xargs)" \
		"0x48 0x45 0x4c 0x4c 0x4f"
}

send() {
	wait_for pin_is BF_A 0
	printf 'drive i8155-0 %s\n' "PA $1" "STB_A 0" "STB_A 1" | mcs85ctl script -
}

expect_printed() {
	wait_for pin_is BF_B 1
	expect_pin PB "$1"
	printf 'drive i8155-0 %s\n' "STB_B 0" "STB_B 1" | mcs85ctl script -
}

handshake_queues_bytes_for_a_slow_device() {
	start "$examples/handshake.hex"
	send 0x38
	send 0x30
	send 0x35
	expect_printed 0x38
	send 0x21
	expect_printed 0x30
	expect_printed 0x35
	expect_printed 0x21
}

run_tests \
	blink_changes_pa0_every_384000_clocks \
	blink_is_seen_by_gpiomon \
	a_stopped_cpu_stops_its_timer_and_leaves_its_pins_to_be_seen \
	leds_shows_both_halves_of_a_byte \
	square_has_halves_of_303_clocks \
	adc_waits_for_the_strobe_and_shows_the_reading \
	adc_times_the_conversion \
	the_keyboard_and_the_printer_are_served \
	handshake_queues_bytes_for_a_slow_device
