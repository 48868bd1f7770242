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

# A bit is 320 clocks at 9600 baud, and so 320 microseconds in the file.
sigrok_decodes_both_serial_lines()
{
	local line

	echo "0a 00 06 00 08 00 00" | bytes line.bin
	printf 'HAL\n' >typed
	run --tty --serial baud=9600,bits=8,sod=normal --vcd out.vcd "$here/serial.hex" \
		line.bin@0x2000 <typed >/dev/null
	for line in "SID:48 41 4C 0D" "SOD:3E 49 42 4D"; do
		expect_eq "$(sigrok-cli -I vcd -i out.vcd -P "uart:rx=cpu.${line%:*}:baudrate=3125" \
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
	run --clock-hz 1024000 --8155 timer=own --clocks 130 --vcd out square.bin
	expect_eq "$(edges out i8155_0.TIMER_OUT)" "0=1 68=0 85=1 102=0 118=1"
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
	expect_eq "$(wc -l <commands)" 12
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

tap_run the_prompt_edits_recalls_and_survives_ctrl_c \
	keys_go_to_the_teletype_only_while_the_cpu_runs \
	sigterm_at_the_prompt_ends_the_run_with_a_report \
	sigrok_decodes_both_serial_lines \
	the_fastest_serial_line_is_heard \
	the_most_dumps_and_maps_are_taken_and_one_more_is_not \
	a_local_chips_own_timer_is_recorded_at_the_next_clock \
	each_option_and_command_is_in_the_manual \
	a_line_of_1000_characters_is_the_longest \
	mem_shows_at_most_65536_bytes
