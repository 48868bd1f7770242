#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mcs85run with what only the host has: a terminal, sigrok, jq and the manual.

# shellcheck source=selftests/host/run_lib.sh
. "$(dirname "$0")/run_lib.sh"
# shellcheck source=selftests/run/either.sh
. "$ROOT/selftests/run/either.sh"

terminal()
{
	tmux -S "$PWD/tmux" -f /dev/null "$@"
}

teardown()
{
	[[ ! -S tmux ]] || terminal kill-server
}

shows()
{
	terminal capture-pane -p | grep -qE -- "$1"
}

# type_then_see PATTERN KEY...
type_then_see()
{
	terminal send-keys "${@:2}"
	(wait_for shows "$1") || { terminal capture-pane -p; return 1; }
}

# in_terminal OPTION...: afterwards the shell says the status, and whether the terminal is as it was.
in_terminal()
{
	# shellcheck disable=SC2016
	terminal new-session -d -x 100 -y 50 bash -c 'trap : INT; mode=$(stty -g)
		(echo $BASHPID >pid; exec "$@")
		echo "status $? $([[ $(stty -g) == "$mode" ]] && echo restored)"; read -r' - \
		"$BUILD/bin/mcs85run" --local "$@"
	wait_for shows '^\(8085\)'
}

the_prompt_edits_recalls_and_survives_ctrl_c()
{
	in_terminal --debug "$examples/blink.hex"
	type_then_see 'SP=0000 PC=0000' egs C-a r Enter
	type_then_see '^\(8085\) regs' Up
	type_then_see '^\(8085\) nonsense' C-u nonsense
	terminal send-keys C-c
	type_then_see '^\(8085\) continue' continue Enter
	type_then_see '^stopped at clock' C-c
	type_then_see 'timer=.... running' io Enter
	type_then_see '^status 0 restored' C-d
}

keys_go_to_the_teletype_only_while_the_cpu_runs()
{
	# 9600 baud, eight bits, neither line inverted
	echo "0a 00 06 00 08 00 00" | bytes line.bin
	in_terminal --debug --tty --serial baud=9600,bits=8,sod=normal "$here/serial.hex" line.bin@0x2000
	type_then_see '^>$' c Enter
	type_then_see '^>IBM$' hal
	type_then_see '^halted at clock' Enter
	type_then_see '^status 0 restored' quit Enter
}

sigterm_at_the_prompt_ends_the_run_with_a_report()
{
	in_terminal --debug --report report "$examples/blink.hex"
	kill "$(<pid)"
	wait_for shows '^status 143 restored'
	expect_eq "$(jq -c '[.reason, .clocks, .registers.pc, .memory]' report)" '["signal",0,0,[]]'
}

# A bit is 320 clocks at 9600 baud. sigrok makes a sample of each unit of time.
sigrok_decodes_both_serial_lines()
{
	local line

	echo "0a 00 06 00 08 00 00" | bytes line.bin
	printf 'HAL\n' >typed
	run --tty --serial baud=9600,bits=8,sod=normal --vcd out.vcd "$here/serial.hex" \
		line.bin@0x2000 <typed >/dev/null
	for line in "SID:48 41 4C 0D" "SOD:3E 49 42 4D"; do
		expect_eq "$(sigrok-cli -I vcd:downsample=100 -i out.vcd \
			-P "uart:rx=cpu.${line%:*}:baudrate=9600" \
			-A uart=rx-data | cut -d ' ' -f 2 | xargs)" "${line#*:}"
	done
}

# MVI A and SIM for each bit: idle, then "K" (4BH) and "4" (34H) with one stop bit.
the_fastest_serial_line_is_heard()
{
	local bit

	for bit in 1  0 1 1 0 1 0 0 1 0 1  0 0 0 1 0 1 1 0 0 1; do
		printf '3e %02x 30\n' $((bit << 7 | 0x40))
	done | cat - <(echo 76) | bytes fast.bin
	expect_eq "$(run --tty --serial baud=279272,bits=8,sod=normal fast.bin </dev/null)" K4
}

the_most_dumps_and_maps_are_taken_and_one_more_is_not()
{
	local dumps maps

	echo 76 00 | bytes halt.bin
	read -ra dumps <<<"$(printf -- '--dump=0-0xffff %.0s' {1..64})"
	dumps+=(--8355 none --8155 none --ram 0-0xffff)
	expect_eq "$(run "${dumps[@]}" halt.bin | jq '.memory | length')" $((64 * 65536))
	expect_error 2 "more than 64 times" run "${dumps[@]}" --dump 0-0 halt.bin

	run --vcd in.vcd halt.bin
	read -ra maps <<<"$(printf -- '--map=SID=SID %.0s' {1..256})"
	run --play in.vcd "${maps[@]}" halt.bin
	expect_error 2 "more than 256 times" run --play in.vcd "${maps[@]}" --map SID=SID halt.bin
}

# Its 3072000 Hz are three pulses for each clock. START at 51 is pulse 153, and loads at 154.
a_local_chips_own_timer_is_recorded_at_the_next_clock()
{
	echo "3e 64 d3 24 3e 40 d3 25 3e c0 d3 20 76" | bytes square.bin
	run --clock-hz 1024000 --8155 timer=own --clocks 130 --axis clocks --vcd out square.bin
	expect_eq "$(stamps out i8155_0.TIMER_OUT)" "0=1 68=0 85=1 102=0 118=1"
}

# The timer is started at clock 86, and rises at 187: in the 26th INR B.
a_local_chips_own_timer_interrupts_alike_with_and_without_vcd()
{
	{
		echo "31 00 21 01 00 00 3e 0b 30 3e 64 d3 24 3e 40 d3 25 fb 3e c0 d3 20"
		repeat 250 04
	} | bytes count.bin
	for option in --no-warnings --vcd=out; do
		run "$option" --8155 timer=own --start 0x100 --until 0x3c --report report count.bin@0x100
		expect_eq "$(field b)" 26
	done
}

each_option_and_command_is_in_the_manual()
{
	local word

	# shellcheck source=tools/run/mcs85run.bash
	. "$ROOT/tools/run/mcs85run.bash"
	COMP_WORDS=(mcs85run --) COMP_CWORD=1
	_mcs85run
	for word in $(mcs85run --help | grep -o -e '--[a-z0-9-]*'); do
		expect_in "$(<"$ROOT/docs/mcs85run.md")" "\`$word"
		expect_in " ${COMPREPLY[*]} " " $word "
	done
	echo help | run --debug "$examples/leds.hex" | grep -o '^[a-z]\+' >commands
	expect_eq "$(wc -l <commands)" 15
	for word in $(<commands); do
		expect_in "$(<"$ROOT/docs/mcs85run.md")" "\`$word"
	done
}

a_line_of_1000_characters_is_the_longest()
{
	local line

	line="set 2000H$(printf ' 7%.0s' {1..250})$(printf ' %.0s' {1..491})"
	printf '%s\n' "$line" "${line/7/8} " "mem 2000H 1" |
		run --debug "$examples/leds.hex" >out 2>errors
	expect_eq "$(<errors)" "mcs85run: a line may have 1000 characters at most"
	expect_in "$(<out)" "2000  07 "
}

mem_shows_at_most_65536_bytes()
{
	printf '%s\n' "mem 0 65536" "mem 0 65537" | run --debug "$examples/leds.hex" >out 2>errors
	expect_eq "$(grep -c '|$' out)" $((65536 / 16))
	expect_in "$(<errors)" "count 65537 is too large"
}

# 606 clocks at 3.072 MHz
sigrok_measures_the_square_wave_in_true_time()
{
	run --clocks 2000 --vcd out.vcd "$examples/square.hex"
	expect_eq "$(sigrok-cli -I vcd -i out.vcd -P timing:data=i8155_0.TIMER_OUT:edge=rising \
		-A timing=time | grep -o ' 197\.2[0-9]* ' | cut -c 2-6 | xargs)" "197.2 197.2"
}

# A count of 2 makes an edge of each pulse: 102400 in a clock, which is more than a watch holds.
every_edge_of_a_timer_faster_than_the_cpu_is_recorded()
{
	echo "3e 02 d3 24 3e 40 d3 25 3e c0 d3 20 76" | bytes fast.bin
	run --clock-hz 30 --8155 timer=own --clocks 56 --vcd out fast.bin
	for signal in i8155_0.TIMER_OUT cpu.RST7_5; do
		expect_eq "$(stamps out $signal | tr ' ' '\n' | cut -d = -f 1 | uniq | wc -l)" \
			$((5 * 102400))
	done
}

the_report_has_each_chip_as_show_gives_it()
{
	echo "3e 64 d3 24 3e 40 d3 25 3e c1 d3 20 d3 21 76" | bytes lab.bin
	run --until hlt --report report --8355b chip=extra lab.bin
	expect_eq "$(jq -c '.chips | keys' report)" '["extra","i8155-0","i8355-0"]'
	mcs85ctl script --local - >shown <<-END
		clock i8155-0 external
		tick i8155-0 51
		out i8155-0 4 0x64
		out i8155-0 5 0x40
		out i8155-0 0 0xc1
		out i8155-0 1 0xc1
		tick i8155-0 15
		show i8155-0 --json
	END
	expect_eq "$(jq -c '.chips["i8155-0"]' report)" "$(jq -c . shown)"
	expect_eq "$(jq '.chips["i8155-0"].ports.PA.levels' report)" $((0xc1))
}

a_local_run_shows_the_outputs_that_it_leaves()
{
	echo "3e 06 d3 20 3e 6d d3 22 d3 23 d3 00 3e 0f d3 02 76" | bytes ports.bin
	run ports.bin >out 2>shown
	diff -u - shown <<-END
		i8355-0 PA 0x0d ----1101
		i8155-0 PB 0x6d 01101101
		i8155-0 PC 0x28 101---
	END
	expect_eq "$(<out)$(run --report report ports.bin 2>&1)" ""

	in_terminal --debug --report report ports.bin
	type_then_see '^i8155-0 PB 0x6d' c Enter q Enter
}

# The digits are drawn in place, by going up three lines.
the_display_is_not_drawn_over_a_warning()
{
	echo "d3 77 21 00 18 36 00 76" | bytes eight.bin
	terminal new-session -d -x 100 -y 50 "$BUILD/bin/mcs85run" --local --board sdk85 eight.bin
	wait_for shows '\|_\|\.'
	shows 'no chip is at I/O address 0x77'
	shows '^mcs85run: warning'
}

tap_run the_prompt_edits_recalls_and_survives_ctrl_c \
	keys_go_to_the_teletype_only_while_the_cpu_runs \
	sigterm_at_the_prompt_ends_the_run_with_a_report \
	sigrok_decodes_both_serial_lines \
	the_fastest_serial_line_is_heard \
	the_most_dumps_and_maps_are_taken_and_one_more_is_not \
	a_local_chips_own_timer_is_recorded_at_the_next_clock \
	a_local_chips_own_timer_interrupts_alike_with_and_without_vcd \
	each_option_and_command_is_in_the_manual \
	a_line_of_1000_characters_is_the_longest \
	mem_shows_at_most_65536_bytes \
	sigrok_measures_the_square_wave_in_true_time \
	every_edge_of_a_timer_faster_than_the_cpu_is_recorded \
	the_report_has_each_chip_as_show_gives_it \
	a_local_run_shows_the_outputs_that_it_leaves \
	the_display_is_not_drawn_over_a_warning
