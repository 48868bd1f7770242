#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Scripts and the library's examples print the same on the module's chips and on local ones.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

# shellcheck source=selftests/ctl/interrupt.sh
. "$TOP/ctl/interrupt.sh"

EXAMPLES=$TOP/docs/examples

random_scripts_print_the_same() {
	for seed in 85 8155 8355; do
		awk -v seed=$seed -v lines=400 -f "$TOP/ctl/random_script.awk" >random
		mcs85ctl script random >kernel 2>&1 || fail "seed $seed: $(tail -n 1 kernel)"
		destroy_own_chips
		mcs85ctl script --local random >locally 2>&1
		diff -u kernel locally || fail "seed $seed"
		grep -q '^wire ' kernel
		grep -q '^net ' kernel
		grep -q '^timer .* running' kernel
	done
}

a_saved_run_goes_on_as_if_never_interrupted_on_either() {
	for seed in 1 2 3 4; do
		split_run $seed 200
		for first in "" --local; do
			begin_and_save $first
			destroy_own_chips
			for second in "" --local; do
				[ "$first$second" = --local--local ] || go_on $second
				destroy_own_chips
			done
		done
	done
}

a_local_script_leaves_the_modules_chips_alone() {
	create_pair
	printf '%s\n' "create ctl-ram 8155" "poke ctl-ram 0 1" "destroy ctl-ram" |
		mcs85ctl script --local -
	expect_eq "$(mcs85ctl peek ctl-ram 0)" 0x00
}

the_first_program_runs_on_both() {
	for where in --local ""; do
		expect_lines "$("$EXAMPLES/first" $where)" "PA is 0x5a" "TIMER OUT rises every 1000000 ns"
	done
	[ ! -e $CLASS/first ] || fail "the chip stayed"
}

# NMI comes every millisecond, and a key at 1.5 ms and then every 2 ms.
the_8088_takes_both_interrupts_on_both_and_gpioget_sees_its_pins() {
	"$EXAMPLES/five-chip" --local "$EXAMPLES/five-chip.rom" 'a{z' >locally
	"$EXAMPLES/five-chip" "$EXAMPLES/five-chip.rom" 'a{z' >kernel
	diff -u kernel locally
	expect_eq "$(sed 's/\(\..\). ms:/\1/' kernel | tr '\n' ,)" "$(printf '%s,' \
		"0.0 LEDs 0" "1.0 LEDs 1" "1.5 display A" "2.0 LEDs 2" "3.0 LEDs 3" "3.5 display {" \
		"4.0 LEDs 4" "5.0 LEDs 5" "5.5 display Z" "6.0 LEDs 6" "7.0 LEDs 7")"

	udevadm settle
	expect_eq "$(/opt/gpiod1/bin/gpioget /dev/mcs85/i8355-0.pins 3 2 1 0)" "0 1 1 1"
	# Z is 5AH.
	expect_eq "$(/opt/gpiod2/bin/gpioget --numeric -c /dev/mcs85/i8155-0.pins \
		15 14 13 12 11 10 9 8)" "0 1 0 1 1 0 1 0"
	expect_eq "$(cat /sys/class/mcs85/i8155-0/clock_hz)" 3072000
}

tap_run random_scripts_print_the_same \
	a_saved_run_goes_on_as_if_never_interrupted_on_either \
	a_local_script_leaves_the_modules_chips_alone \
	the_first_program_runs_on_both \
	the_8088_takes_both_interrupts_on_both_and_gpioget_sees_its_pins
status=$?
reload_module && exit $status
