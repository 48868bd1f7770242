#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The scripts, the C program and the demo in docs/examples.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

EXAMPLES=$TOP/docs/examples

every_script_passes_its_checks_with_no_warning() {
	for file in "$EXAMPLES"/*.mcs85; do
		mcs85ctl script "$file" >out 2>err || fail "$(cat err)"
		expect_eq "$(cat err)" ""
		expect_eq "$(wc -l <out)" "$(grep -c '^[a-z].*==' "$file")"
	done
}

the_c_program_prints_an_edge_every_303_clocks() {
	mcs85ctl create ctl-ram 8155 --clock 1000 --gpio none
	expect_lines "$("$EXAMPLES/timer" /dev/mcs85/ctl-ram)" \
		"clock  304: TIMER OUT falls" "clock  607: TIMER OUT rises" \
		"clock  910: TIMER OUT falls" "clock 1213: TIMER OUT rises"
	expect_eq "$(cat /sys/class/mcs85/ctl-ram/clock_hz)" 1000
}

# after PATTERN [N]: the N lines that follow the last line that matches.
after() {
	grep -A "${2:-1}" -e "$1" demo | tail -n "${2:-1}"
}

check_demo() {
	reload_module
	PATH=/opt/$1/bin:$PATH sh "$EXAMPLES/demo.sh" >demo || fail "$(cat demo)"

	expect_in "$(after 'hexdump.*i8155-0')" "|Hello, 8155"
	expect_in "$(after 'hexdump.*i8355-0')" "00000000  31 00 21"	# LXI SP,2100H
	expect_eq "$(after '^\$ gpioget')" "0 1 0 1 1 0 1 0"
	expect_eq "$(after 'in i8155-0 pb')" 0x7e
	expect_eq "$(sed -n '/raises INTR/,/square wave/p' demo | grep -v '^[$=]' | grep -ci rising)" 1
	expect_eq "$(after 'in i8155-0 pa')" 0x42
	expect_eq "$(after 'mcs85ctl watch' 4 | grep -c ' TIMER_OUT=[01]$')" 4
	expect_in "$(after 'grep gpiomon')" gpiomon
	expect_eq "$(after 'num-events=6' 6 | grep -ci rising)" 3
	expect_eq "$(after 'num-events=6' 6 | grep -ci falling)" 3
}

the_demo_shows_each_result_with_gpiod_1() {
	check_demo gpiod1
}

the_demo_shows_each_result_with_gpiod_2() {
	check_demo gpiod2
}

tap_run every_script_passes_its_checks_with_no_warning \
	the_c_program_prints_an_edge_every_303_clocks \
	the_demo_shows_each_result_with_gpiod_1 \
	the_demo_shows_each_result_with_gpiod_2
status=$?
reload_module && exit $status
