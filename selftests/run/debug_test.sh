#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Finding out what a program does: --until, --report, --trace, --stats, the
# warnings and the debugger. Clock counts are sums of Intel's T-states.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

calls_program() {
	bytes calls.bin <<-END
		31 00 21	; 0000 LXI SP,2100H	10
		06 03		; 0003 MVI B,3		 7
		cd 0f 00	; 0005 CALL 000FH	18
		32 00 20	; 0008 STA 2000H	13
		76		; 000B HLT		 5
		00 00 00
		05		; 000F DCR B		 4
		c8		; 0010 RZ		 6 or 12
		3c		; 0011 INR A		 4
		cd 0f 00	; 0012 CALL 000FH
		c9		; 0015 RET		10
	END
}

# debug OPTION... <COMMANDS: what the debugger prints, less its first line and the commands
debug() {
	run --debug "$@" | sed '1d; /^(8085) /d'
}

the_report_has_the_registers_and_each_dump_in_order() {
	bytes all.bin <<-END
		31 f0 20 01 03 02 11 05 04 21 07 06	; LXI SP, B, D and H	40
		22 00 20 3e ff c6 02 76			; SHLD; MVI A,0FFH; ADI 2; HLT	35
	END
	run --until hlt --report report --dump 0x2000-0x2001 --dump 0-0 --dump 0x4000-0x4000 all.bin
	expect_eq "$(field reason clocks a b c d e h l flags sp pc memory)" \
		"hlt 75 1 2 3 4 5 6 7 19 8432 20 7 6 49 255"
}

until_stops_before_the_address_and_clocks_is_then_a_failure() {
	calls_program
	# 35 to the routine, 32 for each of two nested calls, 16 to leave, and two RETs
	run --until 8 --clocks 135 --report report calls.bin
	expect_eq "$(field reason clocks pc a)" "address 135 8 2"
	expect_error 1 "--until was not reached: --clocks ran out at clock 125, with PC at 0x0015" \
		run --until 8 --clocks 125 --report report calls.bin
	expect_eq "$(field reason)" clocks
	# PC points there once the CPU has halted, but it never gets to run it.
	expect_error 1 "the CPU halted for good at clock 153" run --until 0xc calls.bin
}

until_hlt_does_not_wait_for_interrupts_and_fails_a_runaway() {
	echo "3e 0b 30 fb 76 ; unmask RST 7.5; EI; HLT" | bytes wait.bin
	run --until hlt --report report wait.bin
	expect_eq "$(field reason clocks)" "hlt 20"
	echo 00 | bytes runaway.bin
	expect_error 1 "--until was not reached" run --until hlt --clocks 5000 runaway.bin
	echo "00 ed" | bytes odd.bin
	expect_error 1 "--undocumented runs it as LHLX" run --until hlt --report report odd.bin
	expect_eq "$(field reason pc)" "opcode 1"
}

stats_count_to_the_hlt_or_to_the_timers_last_clock() {
	echo "3e 01 76" | bytes twelve.bin
	expect_eq "$(run --stats twelve.bin 2>&1 | cut -d ' ' -f 1)" 12
	# START at clock 51 loads at 52, and the single pulse is over 2500 clocks later.
	echo "3e c4 d3 24 3e 89 d3 25 3e c0 d3 20 76" | bytes once.bin
	expect_eq "$(run --stats once.bin 2>&1 | cut -d ' ' -f 1)" 2552
}

a_trace_has_a_line_for_each_instruction_and_interrupt() {
	bytes wake.bin <<-END
		31 00 21 3e 64 d3 24 3e c0 d3 25 d3 20	; pulses every 100 clocks from 55
		76
	END
	echo "3c 00" | bytes trap.bin
	run --irq trap=TIMER_OUT --until 0x25 --trace trace wake.bin trap.bin@0x24
	cut -c 1-46,72- trace >got
	diff -u - got <<-END
		0          0000  31 00 21  LXI SP,2100H   A=00 L=00 F=02 SP=2100
		10         0003  3E 64     MVI A,64H      A=64 L=00 F=02 SP=2100
		17         0005  D3 24     OUT 24H        A=64 L=00 F=02 SP=2100
		27         0007  3E C0     MVI A,0C0H     A=C0 L=00 F=02 SP=2100
		34         0009  D3 25     OUT 25H        A=C0 L=00 F=02 SP=2100
		44         000B  D3 20     OUT 20H        A=C0 L=00 F=02 SP=2100
		54         000D  76        HLT            A=C0 L=00 F=02 SP=2100
		155        000E            TRAP           A=C0 L=00 F=02 SP=20FE
		167        0024  3C        INR A          A=C1 L=00 F=82 SP=20FE
	END
}

an_output_that_fails_or_is_an_input_is_an_error() {
	echo "c3 00 00" | bytes loop.bin
	echo old >report
	expect_error 1 "cannot write /dev/full" run --trace /dev/full loop.bin
	expect_error 1 "cannot write no/such" run --report report --vcd no/such loop.bin
	expect_error 1 "would destroy loop.bin" run --report report --trace ./loop.bin loop.bin
	expect_error 1 "would destroy loop.bin@0" run --clocks 10 --report loop.bin loop.bin@0
	expect_eq "$(cat report) $(wc -c <loop.bin)" "old 3"
}

# expect_warning TEXT CODE [OPTION]...: a program that does it again and again gets just this.
expect_warning() {
	text=$1
	echo "$2" | bytes wrong.bin
	shift 2
	expect_eq "$(run --clocks 3000 "$@" wrong.bin 2>&1)" "${text:+mcs85run: warning: at $text}"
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
	expect_warning "" "c5 32 06 01 3a 00 40 d3 30" --board sdk85
	expect_warning "" "c5 32 06 01 3a 00 40 d3 30" --no-warnings
}

source_code_gets_advice_to_assemble_it() {
	expect_error 1 "serial.asm is source code; assemble it first" run "$here/serial.asm"
}

breakpoints_stop_before_their_instruction_until_deleted() {
	calls_program
	debug calls.bin >got <<-END
		break 0FH
		continue
		continue
		delete 0FH
		break
		c
	END
	diff -u - got <<-END
		*  000F  05        DCR B
		breakpoint at clock 35
		*> 000F  05        DCR B
		breakpoint at clock 67
		*> 000F  05        DCR B
		no breakpoints
		halted at clock 153
		 > 000C  00        NOP
	END
}

# The inner CALL's return address is passed first by a deeper call.
next_runs_a_whole_call_even_a_recursive_one() {
	calls_program
	printf '%s\n' "step 6" next regs "next 2" | debug calls.bin >got
	diff -u - got <<-END
		 > 0012  CD 0F 00  CALL 000FH
		 > 0015  C9        RET
		A=02 B=00 C=00 D=00 E=00 H=00 L=00 F=56 SP=20FE PC=0015
		flags=Z,AC,P IE=0 masked=7.5,6.5,5.5 pending=6.5,5.5 SOD=0 clock=125
		 > 000B  76        HLT
	END
}

# The timer rises at 166, 266 and 366. Each interrupt takes 30 clocks, and is counted in C.
next_runs_through_interrupts_and_step_enters_them() {
	{
		echo "31 00 21 3e 0b 30 3e 64 d3 24 3e c0 d3 25 d3 20 fb ; ends at clock 69"
		repeat 100 04
	} | bytes busy.bin
	echo "0c fb c9 ; INR C; EI; RET" | bytes handler.bin
	set -- --start 0x100 --report report busy.bin@0x100 handler.bin@0x3c
	echo "next 69" | debug "$@"
	expect_eq "$(field b c clocks)" "60 2 $((69 + 60 * 4 + 2 * 30))"
	echo "step 35" | debug "$@"
	expect_eq "$(field b pc)" "25 60"
}

a_cpu_that_has_halted_for_good_comes_back_to_the_prompt() {
	printf '%s\n' continue step | debug "$examples/square.hex" >got 2>errors
	expect_in "$(cat got)" "halted at clock 56"
	expect_in "$(cat errors)" "nothing can wake it"
}

until_and_an_undefined_opcode_decide_the_status_at_quit() {
	echo "00 cb 76" | bytes odd.bin
	echo continue | expect_error 1 "undefined opcode 0xcb" run --debug odd.bin
	printf '%s\n' continue "set 1 0" continue | run --debug --until hlt odd.bin
	echo step | expect_error 1 "--until was not reached" run --debug --until hlt odd.bin
}

set_changes_registers_ram_and_rom_or_nothing() {
	calls_program
	debug --report report --dump 0x2000-0x2002 --dump 0x20ff-0x20ff calls.bin 2>errors <<-END
		set 4 5 ; MVI B,5 in the ROM
		set a 10H
		set de 0x1234
		set 2001H 7 8
		set 20FFH 1 2
		set c 256
		break 0010
		frobnicate
		continue
	END
	expect_eq "$(field reason d e c memory)" "hlt 18 52 0 20 7 8 0"
	diff -u - errors <<-END
		mcs85run: set: there is no memory at 2100H
		mcs85run: set: value 256 is too large; the most is 255
		mcs85run: break: write address 0010 as 0010H, or as 10 if it is decimal
		mcs85run: no command is named 'frobnicate'; try 'help'
	END
}

# A real read would clear the timer's flag (40H), and end port A's handshake (03H).
looking_has_no_effect_on_a_chip() {
	bytes look.bin <<-END
		3e 02 d3 24 3e 80 d3 25 3e d4 d3 20	; one pulse; port A is a strobed input
		00 00 db 20 47 db 21 4f db 20 76	; B, C and A: the status, port A, the status
	END
	cat >strobe.vcd <<-'END'
		$timescale 1 us $end $var wire 8 a PA $end $var wire 1 s STB_A $end $enddefinitions $end
		#52 b01011010 a 0s #53 1s #54 b11111111 a
	END
	printf '%s\n' "step 8" io "io 20H" "io 21H" "mem 8000H 2" "dis 8000H 1" continue |
		debug --8155 io=0x20,mmio=0x8000 --play strobe.vcd --report report look.bin >got
	expect_eq "$(field b c a)" "71 90 4"
	expect_in "$(xargs <got)" "command=D4 status=47 PA=5A"
	expect_in "$(xargs <got)" "20 47 21 5A 8000 47 5A |GZ| 8000 47 MOV B,A"
}

the_disassembly_of_every_opcode_is_what_was_assembled() {
	echo "dis 0 256" | debug "$here/opcodes.hex" >listing
	expect_eq "$(cut -c 10-11 listing | xargs)" "$(seq 0 255 | xargs printf '%02X\n' | xargs)"
	expect_eq "$(cut -c 20- listing)" "$(sed '1,/ORG/d; s/^.//' "$here/opcodes.asm" | tr '\t' ' ')"

	echo "08 10 18 28 a0 38 05 cb d9 dd 34 12 ed fd 00 f0" | bytes ten.bin
	expect_eq "$(echo "dis 0 10" | debug --undocumented ten.bin | cut -c 20- | xargs)" \
		"DSUB ARHL RDEL LDHI 0A0H LDSI 05H RSTV SHLX JNK 1234H LHLX JK 0F000H"
}

run_tests \
	the_report_has_the_registers_and_each_dump_in_order \
	until_stops_before_the_address_and_clocks_is_then_a_failure \
	until_hlt_does_not_wait_for_interrupts_and_fails_a_runaway \
	stats_count_to_the_hlt_or_to_the_timers_last_clock \
	a_trace_has_a_line_for_each_instruction_and_interrupt \
	an_output_that_fails_or_is_an_input_is_an_error \
	each_mistake_gets_one_warning_with_its_address \
	right_programs_and_quiet_boards_get_no_warning \
	source_code_gets_advice_to_assemble_it \
	breakpoints_stop_before_their_instruction_until_deleted \
	next_runs_a_whole_call_even_a_recursive_one \
	next_runs_through_interrupts_and_step_enters_them \
	a_cpu_that_has_halted_for_good_comes_back_to_the_prompt \
	until_and_an_undefined_opcode_decide_the_status_at_quit \
	set_changes_registers_ram_and_rom_or_nothing \
	looking_has_no_effect_on_a_chip \
	the_disassembly_of_every_opcode_is_what_was_assembled
