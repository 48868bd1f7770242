#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Headers, on a local board. selftests/driver/header_test.c has those of the module.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

script()
{
	printf '%s\n' "$@" >lines
	mcs85ctl script --local lines
}

each_of_31_pins_is_pulled_down_and_takes_a_switch_a_pull_a_wire_and_a_net()
{
	local lines=("create a header" "create b header" "create c header") pin

	for pin in P{0..30}; do
		lines+=("sense a $pin == 0" "pull a $pin up" "sense a $pin == 1" "drive a $pin 0"
			"sense a $pin == 0" "wire a.$pin b.$pin --invert" "sense b $pin == 1"
			"drive a $pin z" "sense b $pin == 0" "net a.$pin c.$pin" "sense c $pin == 1"
			"drive c $pin 0" "sense b $pin == 1")
	done
	expect_eq "$(script "${lines[@]}" 2>&1 | xargs)" "$(yes 0 1 0 1 0 1 1 | head -n 31 | xargs)"
}

it_has_as_many_pins_as_lines()
{
	local count

	for count in {1..31}; do
		expect_eq "$(script "create h header --lines $count" "show h --json" |
			jq -c '[.type, (.pins | length), .ports, .memory_size]')" "[\"header\",$count,{},0]"
	done
	expect_error 1 "--lines takes 1 to 31 on a header" script "create h header --lines 32"
	expect_error 1 "no pin is named 'P8'" script "create h header --lines 8" "sense h P8"
	expect_error 1 "h has no pin or line named 'PA0'; its pins are P0 to P7" \
		script "create h header --lines 8" "sense h PA0"
}

asking_for_registers_memory_or_a_timer_says_what_it_lacks()
{
	local line

	echo :00000001FF >empty.hex
	for line in "in h pa" "in h 1" "out h cmd 1" "out h 0 1"; do
		expect_error 1 "h is a header, which has no registers" script "create h header" "$line"
	done
	for line in "peek h 0" "poke h 0 1" "dump h" "load h empty.hex"; do
		expect_error 1 "h is a header, which has no memory" script "create h header" "$line"
	done
	for line in "tick h 1" "clock h 1000"; do
		expect_error 1 "h is a header, which has no timer" script "create h header" "$line"
	done
	expect_error 1 "a header has no timer" script "create h header --clock 5"
	expect_error 1 "a header has no memory" script "create h header --rom empty.hex"
	expect_error 1 "no cpu gpiochip" script "create h header --gpio both"
}

a_prefix_numbers_the_lines_of_any_type()
{
	names() { script "create c $*" "show c --json" | jq -r '.pins[].line_name' | xargs; }

	expect_eq "$(names header --lines 28 --line-prefix GPIO)" "$(echo GPIO{0..27})"
	expect_eq "$(names 8355 --line-prefix IO_)" "$(echo IO_{0..16})"
	expect_eq "$(names header --lines 3 --line GPIO1=SDA --line-prefix GPIO --hog GPIO2=low)" "GPIO0 SDA GPIO2"
	expect_error 1 "--line-prefix: the name" script "create c header --line-prefix $(printf %030d 0)"
	# As on an Allwinner board
	expect_eq "$(script "create c header --line-prefix PA" "drive c PA3 1" "sense c P3" 2>&1)" 1
}

a_timer_reaches_it_and_its_pins_clock_and_strobe_a_chip()
{
	script "create h header" "create io 8155 --clock external" "wire io.TIMER_OUT h.P23" \
		"wire h.P30 io.TIMER_IN" "out io timer-lo 2" "out io timer-hi 0x40" "out io cmd 0xc0" \
		"drive h P30 1" "drive h P30 0" "sense h P23 == 1" "drive h P30 1" "sense h P23 == 0"
}

a_waveform_plays_into_it_and_comes_out_in_a_trace()
{
	printf '%s\n' time,GPIO30,P29 0,0,1 0.001,1,0 0.002,0,0 0.003,1,1 >in.csv
	script "create h header --line-prefix GPIO" "play h in.csv --timescale 1s" "sense h P30 == 1" "sense h GPIO29 == 1" \
		"trace h --vcd out.vcd --duration 0.001"
	expect_eq "$(sigrok-cli -i out.vcd -O csv:header=false:label=channel:dedup=true -C P30__GPIO30,P0__GPIO0,LOST |
		sed -n 2,3p | xargs)" "P0__GPIO0,P30__GPIO30,LOST 0,1,0"
}

it_is_saved_and_comes_back_the_same()
{
	script "create h header --lines 30 --line-prefix GPIO --label pins" "create io 8355" "pull h P0 GPIO29 up" \
		"drive h P29 0" "wire io.PA0 h.P28" "net h.P27 io.PB0" "save h" >first
	grep -qx "state h rest=0x08000001 closed=0x20000000 opposed=0x20000000" first
	script "up first" "save h" | cmp - first
	expect_error 1 "the state of a header has no 'pa.latch'" \
		script "format 2" "create h header" "state h pa.latch=1" "end unchecked"
	expect_error 1 "has another number of pins" script "create h header --lines 29" "up first"
}

up_gives_a_header_that_exists_its_first_levels_again()
{
	printf '%s\n' "create h header" "pull h P1 up" >board
	script "up board" "pull h P2 up" "drive h P1 0" "up board" "sense h P1 == 1" "sense h P2 == 0"
}

tap_run each_of_31_pins_is_pulled_down_and_takes_a_switch_a_pull_a_wire_and_a_net \
	it_has_as_many_pins_as_lines \
	asking_for_registers_memory_or_a_timer_says_what_it_lacks \
	a_prefix_numbers_the_lines_of_any_type \
	a_timer_reaches_it_and_its_pins_clock_and_strobe_a_chip \
	a_waveform_plays_into_it_and_comes_out_in_a_trace \
	it_is_saved_and_comes_back_the_same \
	up_gives_a_header_that_exists_its_first_levels_again
