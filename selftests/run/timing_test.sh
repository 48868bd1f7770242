#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The CPU's clocks step the timer, and interrupts land on the exact instruction.
#
# A timer of count N that starts at clock T loads at T + 1, and TIMER OUT rises
# at T + 1 + N.

# shellcheck source=selftests/run/common.sh
. "$(dirname "$0")/common.sh"

# timer_program LOW HIGH [COMMAND]: write timer.bin, which starts the timer at
# clock 86 with interrupts on, and goes on with the code on stdin.
timer_program() {
	# Else PC0 and PC3, which are inputs for now, would interrupt.
	mcs85ctl drive i8155-0 PC 0
	{
		cat <<-END
			31 00 21	; LXI SP,2100H
			01 00 00	; LXI B,0
			3e 08 30	; MVI A,08H; SIM
			3e $1 d3 24	; the count
			3e $2 d3 25	; and the mode
			fb		; EI
			3e ${3:-c0} d3 20	; START
		END
		cat
	} | bytes timer.bin
}

# expect_b VALUE VECTOR [OPTION]...: B has that value when the interrupt comes.
expect_b() {
	want=$1 vector=$2
	shift 2
	echo "78 32 00 20 3e 01 32 01 20 76 ; store B and a 1; HLT" | bytes handler.bin
	mcs85ctl poke i8155-0 0 0 0
	run --clocks 3000 --start 0x100 "$@" timer.bin@0x100 "handler.bin@$vector"
	expect_eq "$(ram 2)" "$(printf %02x01 "$want")"
}

# INR B takes 4 clocks, so B tells in which four the interrupt came.
count_fours() {
	repeat 250 04
	echo 76
}

# As Intel's monitor does it: a square wave of count 197, then 197 clocks of its
# own, then the user's instructions.
step_program() {
	timer_program "$1" 40 <<-END
		0e 0d 0d c2 18 01	; MVI C,13; DCR C; JNZ: 7 + 13 * 14 - 3
		3e 00 00	; MVI A,0; NOP: 11
		04 04 04 76	; INR B three times; HLT
	END
}

a_count_of_197_steps_exactly_one_instruction() {
	step_program c5
	expect_b 1 0x24 --board sdk85
}

one_clock_earlier_steps_none() {
	step_program c4
	expect_b 0 0x24 --board sdk85
}

the_last_clock_of_an_instruction_still_belongs_to_it() {
	step_program c8
	expect_b 1 0x24 --board sdk85
	step_program c9
	expect_b 2 0x24 --board sdk85
}

# Counts 99 and 100, in the mode of repeated pulses
a_pulse_of_one_clock_reaches_rst75() {
	count_fours | timer_program 63 c0
	expect_b 25 0x3c
	count_fours | timer_program 64 c0
	expect_b 26 0x3c
}

# Pulses come at multiples of 8: the load at 88, the rise at 88 + 800.
a_divider_slows_the_timer() {
	count_fours | timer_program 64 40
	expect_b 201 0x3c --8155 timer=cpu/8
}

irq_moves_the_timer_to_another_input() {
	count_fours | timer_program 64 40
	expect_b 26 0x24 --irq trap=TIMER_OUT --irq rst7.5=none
}

# TIMER OUT strobes port A: INTR A rises with it.
an_interrupt_through_a_wire_is_exact() {
	mcs85ctl wire i8155-0.TIMER_OUT i8155-0.STB_A
	undo unwire i8155-0.STB_A
	count_fours | timer_program 64 40 d4
	expect_b 26 0x34 --irq rst7.5=none
}

an_interrupt_through_a_net_is_exact() {
	count_fours | timer_program 64 40 d4
	mcs85ctl net i8155-0.TIMER_OUT i8155-0.STB_A
	undo unnet i8155-0.STB_A
	undo unnet i8155-0.TIMER_OUT
	expect_b 26 0x34 --irq rst7.5=none
}

# The timer rises at 187, 287 and so on. The first rise comes while RST 7.5 is
# masked; SIM drops that request at 327, and the one at 387 counts.
rst75_hears_the_next_edge_after_it_is_cleared() {
	{
		echo "3e 0f 30 ; mask all"
		repeat 53 00
		echo "3e 00 3e 18 30 ; clear RST 7.5 and unmask all"
		count_fours
	} | timer_program 64 40
	expect_b 15 0x3c
}

# RIM ends at 97 + 4 * NOPS + 4, just before and just after the rise at 187.
rim_sees_a_request_from_its_own_clocks() {
	for case in 21:0f 22:4f; do
		{
			echo "3e 0f 30 ; mask all"
			repeat "${case%:*}" 00
			echo "20 32 00 20 76 ; RIM; STA 2000H; HLT"
		} | timer_program 64 40
		run --clocks 300 timer.bin
		expect_eq "$(ram 1)" "${case#*:}"
	done
}

# IN ends 10 clocks after START, so k is 9: 2 * (50 - 9) + 1.
a_read_of_the_counter_is_exact() {
	echo "db 24 32 00 20 f3 76 ; IN 24H; STA 2000H; DI; HLT" | timer_program 64 40
	run --clocks 150 timer.bin
	expect_eq "$(ram 1)" 53
}

clocks_stops_at_the_first_instruction_boundary() {
	mcs85ctl clock i8155-0 external
	echo "c3 00 00 ; JMP 0" | bytes loop.bin
	echo "76 00" | bytes halt.bin
	before=$(clock_count)
	run --clocks 12341 loop.bin
	expect_eq $(($(clock_count) - before)) 12350
	expect_in "$(run --clocks 12341 --stats halt.bin 2>&1)" "12341 clocks in"
	expect_eq $(($(clock_count) - before)) 24691
	clock_is external || fail "the clock was external before"
}

# expect_lasts CENTISECONDS OPTION...: a slow machine can only make it longer.
expect_lasts() {
	least=$1
	shift
	echo "c3 00 00 ; JMP 0" | bytes loop.bin
	before=$(tr -d . </proc/uptime)
	mcs85run "$@" loop.bin
	after=$(tr -d . </proc/uptime)
	[ $((${after% *} - ${before% *})) -ge "$least" ] || fail "too fast: $before to $after"
}

real_speed_is_never_ahead_of_the_clock_rate() {
	expect_lasts 50 --clocks 1536000
	expect_lasts 50 --clock-hz 200 --clocks 100
}

run_tests \
	a_count_of_197_steps_exactly_one_instruction \
	one_clock_earlier_steps_none \
	the_last_clock_of_an_instruction_still_belongs_to_it \
	a_pulse_of_one_clock_reaches_rst75 \
	a_divider_slows_the_timer \
	irq_moves_the_timer_to_another_input \
	an_interrupt_through_a_wire_is_exact \
	an_interrupt_through_a_net_is_exact \
	rst75_hears_the_next_edge_after_it_is_cleared \
	rim_sees_a_request_from_its_own_clocks \
	a_read_of_the_counter_is_exact \
	clocks_stops_at_the_first_instruction_boundary \
	real_speed_is_never_ahead_of_the_clock_rate
