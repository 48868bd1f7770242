#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# net, drive, pull and play, with no module. ctl/signals_test.sh has what needs the kernel.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

script()
{
	printf '%s\n' "$@" | mcs85ctl script --local -
}

terminal()
{
	tmux -S "$PWD/tmux" -f /dev/null "$@"
}

shows()
{
	terminal capture-pane -p | grep -q -- "$1"
}

teardown()
{
	[[ ! -e tmux ]] || terminal kill-server
}

# A byte is strobed in at 2 us, and the file goes on to 10 us.
setup()
{
	cat >byte.vcd <<-'END'
		$timescale 1 us $end
		$var wire 8 ! data [7:0] $end $var wire 1 " strobe $end
		$enddefinitions $end
		#1 b1011010 ! 0" #2 1" #3 b0 ! #10
	END
}

BYTE="play i8155-0 byte.vcd --map data=PA --map strobe=STB_A"
BUS="net i8155-0.PB0 i8355-0.PA1 i8155-0.PB2"
SHORT=("$BUS" "out i8155-0 cmd 2" "out i8155-0 pb 1")

list_and_show_give_each_net_once()
{
	expect_eq "$(script "$BUS" "net i8355-0.PB7 --pull down" list "show i8155-0" | grep ^net)" \
		"$(printf '%s\n' "net i8155-0.PB0 i8155-0.PB2 i8355-0.PA1 (pull up)" \
			"net i8355-0.PB7 (pull down)" \
			"net      i8155-0.PB0 i8155-0.PB2 i8355-0.PA1 (pull up)")"
	expect_eq "$(script "$BUS" "unnet i8155-0.PB2" "list --json" "show i8355-0 --json" |
		jq -c .nets | uniq)" '[{"pins":["i8155-0.PB0","i8355-0.PA1"],"pull":"up"}]'
}

a_short_shows_on_every_chip_of_the_net_and_in_the_panel()
{
	expect_in "$(script "${SHORT[@]}" "show i8355-0")" "warning  short: drivers disagree on PA1"
	expect_eq "$(script "${SHORT[@]}" "show i8355-0 --json" |
		jq -c '.pins.PA1 | [.level, .driver, .short]')" '[0,"net",true]'

	printf '%s\n' "${SHORT[@]}" "net i8355-0.PA7" "panel i8355-0" >lab
	terminal new-session -d -x 80 -y 24 "$BUILD/bin/mcs85ctl" script --local "$PWD/lab"
	wait_for shows "in/out   n i i i i i ! i"
	wait_for shows "short: drivers disagree on PA1"
}

a_refused_net_names_the_way_out()
{
	expect_error 1 "i8155-0.PB0 is on a net; unnet it" script "$BUS" "wire i8355-0.PB i8155-0.PB"
	expect_error 1 "i8155-0.PB2 has a wire" script "wire i8355-0.PA0 i8155-0.PB2" "$BUS"
	expect_error 1 "i8155-0.PB0 is on a net that is pulled up" script "$BUS" "$BUS --pull down"
	expect_error 1 "i8155-0 has an internal clock" script "net i8155-0.TIMER_IN"
	expect_error 1 "mcs85ctl unnet i8155-0.TIMER_IN" script "clock i8155-0 external" \
		"net i8155-0.TIMER_IN" "clock i8155-0 1"
	expect_error 1 "only one TIMER_OUT" script "create a 8155" "net a.TIMER_OUT i8155-0.TIMER_OUT"
	expect_error 1 "at most 64 pins" script "create "{a,b,c}" 8155" \
		"net $(echo {a,b,c,i8155-0}.P{A,B}{0..7})" "net a.PA0 a.PC0"
	expect_error 1 "i8155-0.PB1 is on no net" script "$BUS" "unnet i8155-0.PB0 i8155-0.PB1"
	expect_error 2 "PA is a port" mcs85ctl net a.PA b.PA
	expect_error 2 "unknown pull 'none'" mcs85ctl net a.PA0 --pull none
}

a_played_strobe_latches_its_byte()
{
	script "out i8155-0 cmd 0x14" "$BYTE" "sense i8155-0 INTR_A == 1" "sense i8155-0 PA == 0" \
		"in i8155-0 pa == 0x5a"
}

# clocks_after RATE OPTION...: the chip's count of clocks once the file has played.
clocks_after()
{
	script "clock i8155-0 $1" "$BYTE ${*:2}" "show i8155-0 --json" | jq .clocks
}

play_returns_when_the_file_has_ended()
{
	expect_eq "$(clocks_after 10000000)" 100
	expect_eq "$(clocks_after 10000000 --speed 0.25 --repeat 3)" 1200
	# A round takes 3333.3 ns, and the rounding must not add up.
	expect_eq "$(clocks_after 10000000 --speed 3 --repeat 30000)" 1000000
	expect_eq "$(clocks_after 7 --axis clocks --repeat 2)" 20
	expect_eq "$(clocks_after external --axis clocks --tick --repeat 100000)" 1000000
}

a_switch_holds_against_the_pull_until_z_opens_it()
{
	script "pull i8155-0 PA down" "drive i8155-0 PA0 1" "pull i8155-0 RESET up" \
		"drive i8155-0 RESET 0" "sense i8155-0 PA == 1" "show i8155-0" "show i8155-0 --json" \
		"drive i8155-0 PA Z" "sense i8155-0 PA == 0" >out 2>err
	expect_eq "$(<err)" ""
	expect_in "$(<out)" $'closed   PA0 RESET\npullup   RESET\npulldown PA\n'
	expect_eq "$(grep '^{' out | jq -c '[(.pins | .PA0, .PB0 | .rest, .closed, .pull), .slipped_ns]')" \
		'[1,true,"down",1,false,"up",0]'
	expect_error 0 "a switch holds PA0" script "drive i8155-0 PA0 1" "pull i8155-0 PA down"
	expect_error 1 "is on a net" script "net i8155-0.PA0" "pull i8155-0 PA down"
	expect_error 2 "or z, to let go" mcs85ctl drive a PA x
}

z_in_a_waveform_opens_the_switch()
{
	# shellcheck disable=SC2016 # VCD's keywords start with "$"
	echo '$timescale 1 us $end $var wire 4 ! PA [3:0] $end $enddefinitions $end b1111 ! #1 bz1z0 !' >z.vcd
	script "pull i8155-0 PA3 down" "play i8155-0 z.vcd" "sense i8155-0 PA == 0xf6" "show i8155-0" >out
	expect_in "$(<out)" $'closed   PA0 PA2\n'
}

a_board_file_that_works_its_chips_starts_with_their_switches_open()
{
	printf '%s\n' "create a 8155" "reset a" >board
	script "up board" "save a" >new
	script "up board" "drive a PA 0" "pull a PB down" "pull a RESET up" "up board" "save a" | cmp new -
}

sigroks_csv_plays_as_its_vcd_does()
{
	local form

	for form in vcd csv csv:label=channel csv:label=off csv:time=true csv:time=true:dedup=true; do
		sigrok-cli -d demo:logic_channels=2:analog_channels=0 --config samplerate=1m --samples 64 \
			-O "$form" >capture
		script "clock i8155-0 external" "out i8155-0 cmd 2" "wire i8155-0.PA0 i8155-0.TIMER_IN" \
			"play i8155-0 capture --map D0=PA0 --map D1=PA1" "sense i8155-0 PA" "show i8155-0" |
			grep '^0x\|^clock' | xargs >>results
	done
	expect_eq "$(sort -u results | wc -l)" 1
	grep -q 'external, [1-9][0-9]* so far' results
}

utf16_is_read_from_a_pipe_line_by_line_and_with_its_accents()
{
	local order line

	echo "3E 2A" >"é😀.txt"
	for order in LE BE; do
		printf '\xef\xbb\xbf%s\r\n%s\r\n' "load i8155-0 é😀.txt # Ċਊ" "peek i8155-0 1" |
			iconv -f UTF-8 -t UTF-16$order >lab
		expect_eq "$(mcs85ctl script --local lab)" 0x2a

		# The answer comes while the pipe is still open.
		coproc mcs85ctl script --local -
		cat lab >&"${COPROC[1]}"
		read -r -t 60 line <&"${COPROC[0]}"
		expect_eq "$line" 0x2a
		kill $!
		wait $! || :
	done
	expect_error 1 "UTF-16 needs a byte order mark" mcs85ctl script --local <(tail -c +3 lab)
	expect_error 1 "marked as UTF-16, but is cut short" mcs85ctl script --local <(head -c 9 lab)
}

a_refused_play_names_the_cause()
{
	expect_error 1 "add --tick" script "clock i8155-0 external" "$BYTE --axis clocks"
	expect_error 1 "leave out --tick" script "$BYTE --axis clocks --tick"
	expect_error 1 "no clock to be the axis" script "play i8355-0 byte.vcd --map data=PA --axis clocks"
	expect_error 1 "data" script "play i8155-0 byte.vcd"
	expect_error 1 "would last over 1000000000 seconds" \
		script "$BYTE --speed 0.000001 --repeat 100000001"
	expect_error 0 "the chip drives PA, so this has no effect" script "out i8155-0 cmd 1" "$BYTE"
	expect_error 2 "--tick needs --axis clocks" mcs85ctl play a f --tick
	expect_error 2 "--repeat takes 1 or more" mcs85ctl play a f --repeat 0
	for speed in 0 0.0000001 1000001 fast; do
		expect_error 2 "--speed takes 0.000001 to 1000000" mcs85ctl play a f --speed $speed
	done
}

a_long_play_shows_progress_on_a_terminal()
{
	echo "$BYTE --repeat 1000000000" >lab
	terminal new-session -d "$BUILD/bin/mcs85ctl" script --local "$PWD/lab"
	wait_for shows "^playing: [0-9]*% after [0-9]* s"
}

tap_run list_and_show_give_each_net_once \
	a_short_shows_on_every_chip_of_the_net_and_in_the_panel \
	a_refused_net_names_the_way_out \
	a_played_strobe_latches_its_byte \
	play_returns_when_the_file_has_ended \
	a_switch_holds_against_the_pull_until_z_opens_it \
	z_in_a_waveform_opens_the_switch \
	a_board_file_that_works_its_chips_starts_with_their_switches_open \
	sigroks_csv_plays_as_its_vcd_does \
	utf16_is_read_from_a_pipe_line_by_line_and_with_its_accents \
	a_refused_play_names_the_cause \
	a_long_play_shows_progress_on_a_terminal
