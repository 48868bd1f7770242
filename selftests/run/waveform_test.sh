#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# --play and --vcd: every change is at its exact clock.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

# stimulus SIGNAL CLOCK=LEVEL...: write in.vcd
stimulus() {
	signal=$1
	shift
	for change; do
		set -- "$@" "$((${change%=*} * 1000000 / 3072))=${change#*=}"
		shift
	done
	capture 1ns "$signal" "$@"
}

# IN ends at clock 27 + 24 n, and the OUT 21 clocks after the one that sees PA0 low.
button_program() {
	bytes button.bin <<-END
		3e 02 d3 20		; port B is an output
		db 21 0f da 04 00	; IN 21H; RRC; JC
		d3 22 76		; OUT 22H; HLT
	END
}

an_in_sees_a_button_from_its_very_clock() {
	button_program
	for case in 50000:50040 50019:50040 50020:50064; do
		stimulus button 0=1 "${case%:*}=0"
		run --play in.vcd --map button=PA0 --vcd out button.bin
		expect_eq "$(edges out i8155_0.PA0) $(edges out i8155_0.PB0)" \
			"0=1 ${case%:*}=0 0=1 17=0 ${case#*:}=1"
	done
}

the_waveform_is_the_same_however_the_run_is_made() {
	button_program
	stimulus PA0 0=1 50000=0 60000=1
	run --play in.vcd --vcd first button.bin
	run --speed real --trace /dev/null --play in.vcd --vcd second button.bin
	printf '%s\n' "step 100" c c | run --debug --play in.vcd --vcd third button.bin >/dev/null
	run --play first --vcd fourth button.bin
	for other in second third fourth; do
		cmp first "$other"
	done
	expect_eq "$(edges first i8155_0.PA0)" "0=1 50000=0 60000=1"
}

# A round is 10 + 4 + 10 clocks.
an_8355_and_sod_have_clock_numbers() {
	echo "3e 00 d3 00 3c d3 02 3e c0 30 d3 00 2f c3 0a 00" | bytes tone.bin
	run --clocks 130 --vcd out tone.bin
	expect_eq "$(edges out i8355_0.PA0)" "0=1 31=0 76=1 100=0 124=1"
	expect_eq "$(edges out cpu.SOD)" "0=0 42=1"
}

# A square wave of count 2, which START at clock 51 loads at 52
fastest_timer_program() {
	echo "3e 02 d3 24 3e 40 d3 25 3e c0 d3 20 76" | bytes fast.bin
}

every_edge_of_the_fastest_timer_is_recorded() {
	fastest_timer_program
	run --clocks 2100 --vcd out fast.bin
	wanted="0=1 $(seq 53 2100 | awk '{ print $1 "=" ($1 + 1) % 2 }' | xargs)"
	expect_eq "$(edges out i8155_0.TIMER_OUT)" "$wanted"
	expect_eq "$(edges out cpu.RST7_5)" "$wanted"
}

# INR B ends at clock 25 + 4 n. The interrupt takes 12 clocks, after the one that it falls in.
a_played_interrupt_comes_after_the_exact_instruction() {
	{
		echo "31 00 21 3e 08 30 fb"
		repeat 100 04
	} | bytes count.bin
	echo 76 00 | bytes halt.bin
	# The input, its vector, the pulse's first and last clock, B, and a source
	while read -r pin vector first last count option; do
		stimulus x 0=0 "$first=1" "$last=0"
		run --irq rst6.5=none --irq rst5.5=none ${option:+"$option"} --play in.vcd \
			--map "x=$pin" --until "$vector" --clocks 400 --report report --start 0x100 \
			count.bin@0x100 "halt.bin@$vector"
		expect_eq "$pin $(field b clocks)" "$pin $count $((25 + 4 * count + 12))"
	done <<-END
		rst7.5 0x3c 105 106 20
		cpu.RST7_5 0x3c 106 107 21
		TRAP 0x24 106 110 21
		rst5.5 0x2c 106 110 21
		8355.PB3 0x24 106 107 21 --irq=trap=8355.PB3
	END
}

a_halted_cpu_waits_for_a_played_interrupt_and_then_ends() {
	echo "31 00 21 3e 0b 30 fb 76 c3 06 00" | bytes wait.bin
	echo "04 c9 ; INR B; RET" | bytes handler.bin
	stimulus RST7_5 0=1 10=0 1000=1 1001=0 90000=1 90001=0
	run --play in.vcd --report report wait.bin handler.bin@0x3c
	expect_eq "$(field b clocks)" "2 $((90000 + 12 + 4 + 10 + 10 + 4 + 5))"
}

real_times_become_clocks_at_the_cpus_rate() {
	echo 76 00 | bytes halt.bin
	capture 1ms PB7 0=1 1=0 1000=1
	run --play in.vcd --vcd out --report report halt.bin
	expect_eq "$(field clocks) $(stamps out i8155_0.PB7)" "3072000 0=1 1000000=0 1000000000=1"
	run --play in.vcd --clock-hz 5000 --report report halt.bin
	expect_eq "$(field clocks)" 5000
}

the_keypads_interrupts_are_recorded() {
	run --board sdk85 --clocks 130000 --keys "VECT 1" --vcd out "$here/keypad.hex" >/dev/null
	expect_eq "$(edges out cpu.RST7_5 | sed 's/[0-9]*=//g')" "0 1 0"
	expect_eq "$(edges out cpu.RST5_5 | sed 's/[0-9]*=//g')" "0 1 0"
}

a_bad_stimulus_is_refused_before_anything_runs() {
	echo 76 00 | bytes halt.bin
	stimulus button 0=1 9=0 5=1
	expect_error 1 "in.vcd" run --play in.vcd --map button=PA0 --report report halt.bin
	stimulus button 0=1
	expect_error 1 "use --map SIGNAL=PIN with button" run --play in.vcd --report report halt.bin
	expect_error 1 "SOD is an output" run --play in.vcd --map button=SOD --report report halt.bin
	[ ! -e report ]
}

# A change at each of 300 clocks in a row. Three of the rates have no whole number of nanoseconds.
a_recording_plays_back_on_the_same_clocks_at_every_rate() {
	echo 76 00 | bytes halt.bin
	wanted="0=1 $(seq 1 300 | awk '{ print $1 "=" ($1 + 1) % 2 }' | xargs)"
	for hz in 1 7 3072000 9999999 10000000; do
		# shellcheck disable=SC2086
		capture 1us PB0 $wanted
		run --clock-hz "$hz" --axis clocks --play in.vcd --vcd clocks halt.bin
		expect_eq "$(stamps clocks i8155_0.PB0)" "$wanted"
		run --clock-hz "$hz" --play clocks --vcd first halt.bin
		expect_eq "$(edges first i8155_0.PB0 "$hz")" "$wanted"
		run --clock-hz "$hz" --play first --vcd second halt.bin
		cmp first second
	done
}

# This is how version 1.1 begins a recording.
a_file_that_says_it_counts_clocks_is_played_so() {
	echo 76 00 | bytes halt.bin
	capture 1us PB0 0=1 1000=0
	# shellcheck disable=SC2016
	echo '$version mcs85run 1.1.0 $end $comment One microsecond stands for one clock. $end' |
		cat - in.vcd >old.vcd
	run --play old.vcd --report report halt.bin
	expect_eq "$(field clocks)" 1000
	run --play old.vcd --axis time --report report halt.bin
	expect_eq "$(field clocks)" 3072
}

a_pulse_shorter_than_a_clock_is_recorded_with_a_width() {
	echo 76 00 | bytes halt.bin
	capture 1ns PB0 0=1 1000000=0 1000010=1
	run --play in.vcd --clocks 4000 --vcd out halt.bin
	expect_eq "$(stamps out i8155_0.PB0)" "0=1 1000000=0 1000001=1"
}

# A port's pin is pulled up, and TIMER IN down.
z_leaves_a_pin_to_its_pull() {
	echo 76 00 | bytes halt.bin
	stimulus PB0 0=0 100=z
	run --play in.vcd --vcd out halt.bin
	expect_eq "$(edges out i8155_0.PB0)" "0=0 100=1"
	stimulus TIMER_IN 0=1 100=z
	run --play in.vcd --vcd out halt.bin
	expect_eq "$(edges out i8155_0.TIMER_IN)" "0=1 100=0"
}

run_tests \
	an_in_sees_a_button_from_its_very_clock \
	the_waveform_is_the_same_however_the_run_is_made \
	an_8355_and_sod_have_clock_numbers \
	every_edge_of_the_fastest_timer_is_recorded \
	a_played_interrupt_comes_after_the_exact_instruction \
	a_halted_cpu_waits_for_a_played_interrupt_and_then_ends \
	real_times_become_clocks_at_the_cpus_rate \
	the_keypads_interrupts_are_recorded \
	a_bad_stimulus_is_refused_before_anything_runs \
	a_recording_plays_back_on_the_same_clocks_at_every_rate \
	a_file_that_says_it_counts_clocks_is_played_so \
	a_pulse_shorter_than_a_clock_is_recorded_with_a_width \
	z_leaves_a_pin_to_its_pull
