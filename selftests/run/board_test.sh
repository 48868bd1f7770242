#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Boards, images, and how a run borrows the chips and gives them back.

# shellcheck source=selftests/run/common.sh
. "$(dirname "$0")/common.sh"

loop_program() {
	echo "c3 00 00 ; JMP 0" | bytes loop.bin
}

create() {
	mcs85ctl create "$@"
	undo destroy "$1"
}

images_replace_the_rom_and_patch_the_ram() {
	mcs85ctl poke i8155-0 0 1 2 3 4
	echo "76 11 22 33" | bytes old.bin
	run old.bin
	printf ':02200100AABB78\n:00000001FF\n' >data.hex
	echo 76 00 | bytes new.bin
	run new.bin data.hex
	expect_eq "$(xxd -p -l 4 /dev/mcs85/i8355-0)" 7600ffff
	expect_eq "$(ram 4)" 01aabb04

	# No byte is for the ROM, so it keeps its image.
	run data.hex
	expect_eq "$(mcs85ctl peek i8355-0 0)" 0x76
}

a_refused_run_changes_nothing() {
	echo 76 00 | bytes halt.bin
	run halt.bin
	mcs85ctl out i8155-0 cmd 1
	loop_program
	expect_error 1 "no memory at 0x4000" run loop.bin halt.bin@0x2000 halt.bin@0x4000
	expect_error 1 "no chip named 'absent'" run --8155b chip=absent loop.bin halt.bin@0x2000
	expect_error 1 "i8355-0 is an 8355" run --8355 none --8155 chip=i8355-0 halt.bin@0x2000
	expect_error 2 "no image" run
	expect_eq "$(mcs85ctl peek i8355-0 0) $(ram 1)" "0x76 00"
	expect_pin PA 0x00
}

an_undefined_opcode_stops_the_run() {
	echo "00 00 00 cb" | bytes bad.bin
	expect_error 1 "undefined opcode 0xcb at address 0x0003" run bad.bin
	clock_is 3072000
}

a_chip_held_in_reset_is_pointed_out() {
	mcs85ctl drive i8155-0 RESET 1
	undo drive i8155-0 RESET 0
	expect_error 0 "i8155-0 is held in reset" run "$examples/leds.hex"
	expect_pin PA 0xff
}

nothing_answers_with_ff() {
	bytes probe.bin <<-END
		32 00 21 d3 30	; STA 2100H; OUT 30H
		3a 00 21 32 00 20	; LDA 2100H; STA 2000H
		af db 30 32 01 20	; XRA A; IN 30H; STA 2001H
		76
	END
	run probe.bin
	expect_eq "$(ram 2)" ffff
}

the_8355_has_ports_and_takes_memory_writes_as_register_writes() {
	mcs85ctl drive i8355-0 PB 0x96
	undo drive i8355-0 PB 0xff
	undo reset i8355-0
	bytes ports.bin <<-END
		3e ff d3 02	; DDR A
		db 01 32 00 04	; IN port B; STA 0400H, which is port A
		76
	END
	run ports.bin
	expect_eq "$(mcs85ctl sense i8355-0 PA) $(mcs85ctl peek i8355-0 0x400)" "0x96 0xff"
}

options_move_the_chips_and_add_ram() {
	bytes moved.bin <<-END
		31 00 80	; LXI SP,8000H
		21 34 12 e5 c1	; LXI H,1234H; PUSH H; POP B
		78 32 00 c0	; MOV A,B; STA 0C000H
		3e 01 d3 10	; port A is an output
		79 d3 11 76	; MOV A,C; OUT 11H; HLT
	END
	run --8155 mem=0xc000,io=10H --8355 none --ram 0-0x7fff moved.bin
	expect_eq "$(ram 1)" 12
	expect_pin PA 0x34
}

the_second_slots_take_an_8755_and_an_8156() {
	create eprom 8755 --gpio none
	create extra 8156 --gpio none --clock 1000
	bytes second.bin <<-END
		3e 01 d3 28 d3 0a	; port A of both is an output
		3e 5a d3 29 d3 08	; write both
		32 05 2f 76	; STA 2F05H, a mirror; HLT
	END
	run --board sdk85 --clocks 100 --start 0x800 --8355b chip=eprom --8155b chip=extra \
		second.bin@0x800
	mcs85ctl script - <<-END
		sense extra PA == 0x5a
		peek extra 5 == 0x5a
		sense eprom PA == 0xfe
	END
	expect_eq "$(mcs85ctl list | awk '$1 == "extra" { print $3 }')" 1000
}

# The program sets 2000H, then counts interrupts at 2001H.
a_short_pulse_from_outside_interrupts() {
	bytes wait.bin <<-END
		31 00 21 21 00 20	; LXI SP,2100H; LXI H,2000H
		3e 0b 30 34 23	; unmask RST 7.5; INR M; INX H
		fb 76 c3 0b 00	; EI; HLT; and again
	END
	echo "34 c9 ; INR M; RET" | bytes count.bin
	mcs85run --irq rst7.5=8355.PB3 --irq trap=PB3 --8155 timer=own \
		wait.bin count.bin@0x24 count.bin@0x3c &
	runner=$!
	wait_for byte_is 0 0x01
	clock_is 3072000
	printf 'drive i8355-0 PB3 %s\n' 0 1 | mcs85ctl script -
	wait_for byte_is 1 0x01
	printf 'drive i8155-0 PB3 %s\n' 0 1 | mcs85ctl script -
	wait_for byte_is 1 0x02
}

signals_give_the_clock_back() {
	loop_program
	mcs85ctl clock i8155-0 12345
	for case in INT:130 TERM:143 HUP:129 KILL:137; do
		start loop.bin
		kill -s "${case%:*}" "$runner"
		expect_end "${case#*:}"
		clock_is 12345
	done
}

a_chip_serves_one_run_at_a_time() {
	loop_program
	start loop.bin
	expect_error 1 "another mcs85run is using i8355-0" run loop.bin
	clock_is external
}

a_clock_set_from_outside_ends_the_run_and_stays() {
	loop_program
	start loop.bin
	mcs85ctl clock i8155-0 500
	expect_end 1
	expect_in "$(cat stderr)" "i8155-0 was given an internal clock"
	clock_is 500
}

destroying_a_chip_ends_the_run() {
	mcs85ctl create doomed 8155 --gpio none
	echo "3e 01 32 00 20 c3 00 00 ; set 2000H, for ever" | bytes mark.bin
	start --8155b chip=doomed mark.bin
	wait_for byte_is 0 0x01
	mcs85ctl destroy doomed
	expect_end 1
	expect_eq "$(cat stderr)" "mcs85run: doomed has been destroyed"
	clock_is 3072000
}

run_tests \
	images_replace_the_rom_and_patch_the_ram \
	a_refused_run_changes_nothing \
	an_undefined_opcode_stops_the_run \
	a_chip_held_in_reset_is_pointed_out \
	nothing_answers_with_ff \
	the_8355_has_ports_and_takes_memory_writes_as_register_writes \
	options_move_the_chips_and_add_ram \
	the_second_slots_take_an_8755_and_an_8156 \
	a_short_pulse_from_outside_interrupts \
	signals_give_the_clock_back \
	a_chip_serves_one_run_at_a_time \
	a_clock_set_from_outside_ends_the_run_and_stays \
	destroying_a_chip_ends_the_run
