#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Finding out what a program does: --until, --report, --trace, --stats and
# the debugger. Clock counts are sums of Intel's T-states.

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
	run --until hlt --report report --dump 0x2000-0x2001 --dump 0-0 all.bin
	expect_eq "$(field reason clocks a b c d e h l flags sp pc memory)" \
		"hlt 75 1 2 3 4 5 6 7 19 8432 20 7 6 49"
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
		debug --8155 io=0x20,mmio=0x8000 --axis clocks --play strobe.vcd --report report look.bin >got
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

a_dump_of_no_memory_is_refused_before_the_run() {
	calls_program
	expect_error 2 "no memory at 0x2100" run --report report --dump 0x20ff-0x2100 calls.bin
	[ ! -e report ]
	expect_in "$(echo "mem 20FFH 2" | debug calls.bin)" "20FF  00 -- "
}

# The CALL pushes 0008H. On sdk85, 2100H is a mirror of 2000H.
a_watchpoint_stops_after_the_access_but_not_at_a_fetch() {
	calls_program
	debug --board sdk85 calls.bin >got <<-END
		watch 3
		watch 2100H write
		watch 20FEH read
		next 3
		delete 20FEH
		watch
		c
		delete
		watch
	END
	diff -u - got <<-END
		watching reads and writes of 0003H
		watching writes of 2100H
		watching reads of 20FEH
		0015H read 08H from 20FEH
		watchpoint at clock 135
		 > 0008  32 00 20  STA 2000H
		watching reads and writes of 0003H
		watching writes of 2100H
		0008H wrote 02H to 2000H
		watchpoint at clock 148
		 > 000B  76        HLT
		no watchpoints
	END
}

# Port 04H is a mirror of 00H, and a store to 0100H lands there too.
a_watchpoint_on_a_port_sees_each_way_to_it() {
	echo "db 00 3e 5a d3 01 d3 04 32 00 01 db 77 76" | bytes ports.bin
	printf '%s\n' "watch io 0 write" "w io 77H" c c c "delete io 0" "delete io 0" "w io" "w 1 x" |
		debug --no-warnings ports.bin 2>errors | grep '^0' >got
	diff -u - got <<-END
		0006H wrote 5AH to port 04H
		0008H wrote 5AH to 0100H
		000BH read FFH from port 77H
	END
	diff -u - errors <<-END
		mcs85run: delete: there is no watchpoint at port 00H
		mcs85run: watch: a port must follow 'io'
		mcs85run: watch: only 'read' or 'write' may follow the address
	END
}

there_may_be_64_watchpoints_at_most() {
	calls_program
	seq 0 64 | sed 's/^/watch /' | debug calls.bin >got 2>errors
	expect_eq "$(wc -l <got) $(cat errors)" \
		"64 mcs85run: watch: there may be 64 watchpoints; delete one"
}

drive_and_sense_work_the_pins_of_the_chips_and_the_cpu() {
	bytes copy.bin <<-END
		31 00 21 3e 02 d3 20	; port B is an output
		db 21 d3 22 db 01 47	; it gets port A; B: the 8355's port B
		20 4f 76		; C: RIM
	END
	debug --report report --vcd out copy.bin 2>errors <<-END | grep -v '^ >' | xargs >got
		step
		drive PA 0A5H
		drive pa1 1
		drive 8355.PB 0
		drive i8355-0 PB7 z
		drive SID 1
		step 8
		sense PB
		sense i8155-0.PB3
		sense rst7.5
		drive PB0 0
		drive PA0 2
		drive RST7.5 1
		drive SOD 1
		sense other.PA
		drive TRAP 1
		step
		drive 8355.PB z
	END
	expect_eq "$(cat got) $(field b c pc)" "A7 0 1 128 183 36"
	expect_eq "$(edges out i8155_0.PA3) $(edges out cpu.SID)" "0=1 10=0 0=0 10=1"
	expect_in "$(head -n 1 errors)" "warning: i8155-0: "
	sed 1d errors >got
	diff -u - got <<-END
		mcs85run: drive: value 2 is too large; the most is 1
		mcs85run: drive: 8155.TIMER_OUT drives that input; --irq INPUT=none frees it
		mcs85run: drive: SOD is an output
		mcs85run: sense: this run has no chip or slot named 'other'
	END
}

run_tests \
	the_report_has_the_registers_and_each_dump_in_order \
	until_stops_before_the_address_and_clocks_is_then_a_failure \
	until_hlt_does_not_wait_for_interrupts_and_fails_a_runaway \
	stats_count_to_the_hlt_or_to_the_timers_last_clock \
	a_trace_has_a_line_for_each_instruction_and_interrupt \
	an_output_that_fails_or_is_an_input_is_an_error \
	source_code_gets_advice_to_assemble_it \
	breakpoints_stop_before_their_instruction_until_deleted \
	next_runs_a_whole_call_even_a_recursive_one \
	next_runs_through_interrupts_and_step_enters_them \
	a_cpu_that_has_halted_for_good_comes_back_to_the_prompt \
	until_and_an_undefined_opcode_decide_the_status_at_quit \
	set_changes_registers_ram_and_rom_or_nothing \
	looking_has_no_effect_on_a_chip \
	the_disassembly_of_every_opcode_is_what_was_assembled \
	a_dump_of_no_memory_is_refused_before_the_run \
	a_watchpoint_stops_after_the_access_but_not_at_a_fetch \
	a_watchpoint_on_a_port_sees_each_way_to_it \
	there_may_be_64_watchpoints_at_most \
	drive_and_sense_work_the_pins_of_the_chips_and_the_cpu
