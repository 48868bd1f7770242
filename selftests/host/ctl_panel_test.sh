#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The panel in a real terminal: tmux, through mcs85-vm. The tests share one
# guest, and each goes on from the one before.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

FILES=$(mktemp -d)
trap 'terminal kill-server; rm -r "$FILES"' EXIT

terminal()
{
	tmux -S "$FILES/tmux" -f /dev/null "$@"
}

keys()
{
	terminal send-keys "$@"
}

shows()
{
	terminal capture-pane -p | grep -qF -- "$1"
}

# see TEXT...: wait until the screen has shown each.
see()
{
	local text

	[[ ! -e $FILES/stuck ]] || fail "an earlier test left the panel in an unknown state"
	for text; do
		(wait_for shows "$text") && continue
		terminal capture-pane -p
		touch "$FILES/stuck"
		return 1
	done
}

# A byte waits in strobed port A, and the TIMER flag is set: reading the port
# or the status would clear them.
cat >"$FILES/guest.sh" <<'END'
printf '%s\n' "clock i8155-0 external" "poke i8155-0 0 0x48 0x69" "poke i8155-0 0xf0 0x5a" \
	"out i8155-0 4 200" "out i8155-0 5 0xc0" "out i8155-0 cmd 0xd6" "tick i8155-0 201" \
	"out i8155-0 pb 0x81" "drive i8155-0 STB_A 0" "drive i8155-0 STB_A 1" | mcs85ctl script -
mcs85ctl panel
echo "exit $?, status $(mcs85ctl in i8155-0 status), port $(mcs85ctl in i8155-0 pa)"
read -r _
mcs85ctl clock i8155-0 1000
trap : INT
mcs85ctl panel i8155-0
echo "exit $?, clock $(cat /sys/class/mcs85/i8155-0/clock_hz)"
mcs85ctl panel </dev/null
read -r _
END

it_fits_80_by_24()
{
	terminal new-session -d -x 80 -y 24 "$ROOT/tools/mcs85-vm" -f "$FILES/guest.sh" sh guest.sh \; \
		set-option remain-on-exit on
	until shows "q quit"; do
		! shows "Pane is dead" || fail "mcs85-vm has ended: $(terminal capture-pane -p -S -)"
		sleep 0.2
	done
	see "level    1 1 1 1 1 1 1 1    1 0 0 0 0 0 0 1    0 0 0 1 1 1    0   1      0" \
		"in/out   i i i i i i i i    o o o o o o o o    o o o i o o    i   o      i" \
		"A in, B out, C ALT3" "INTR A, BF A, INTE A, TIMER" "running: pulses, 200 clocks" \
		"0000  48 69 00"
}

keys_flip_a_switch_and_strobe_it_in()
{
	keys Right Space
	see "port A   0xbf  strobed input, latch 0xff"
	keys a
	see "port A   0xbf  strobed input, latch 0xbf"
	keys b
	see "port B is not in a strobed mode"
	keys -N 7 Right
	keys Space
	see "the chip drives PB7"
}

keys_step_the_clock()
{
	keys t
	see "TIMER OUT falls in 198"
	keys T
	see "TIMER OUT falls in 98"
	keys e
	see "TIMER OUT rises in 1"
}

it_follows_the_size_of_the_terminal()
{
	terminal resize-window -x 40 -y 10
	see "The panel needs"
	terminal resize-window -x 100 -y 40
	see "0000  48 69 00" "00f0  5a 00"
	terminal resize-window -x 80 -y 24
	keys NPage NPage NPage NPage
	see "00f0  5a 00"
}

tab_shows_the_next_chip()
{
	keys Tab
	see "8355, 2048 bytes of ROM" "DDR 0x00" "0000  ff ff"
}

looking_cleared_no_flag()
{
	keys q
	see "exit 0, status 0x47, port 0xbf"
}

a_paused_clock_runs_again_after_ctrl_c()
{
	keys Enter
	see "clock    1000 Hz"
	keys c
	see "clock    external"
	keys C-c
	see "exit 0, clock 1000" "panel needs a terminal"
	keys Enter
}

# digits: the five lines below the pins, with "_" for a blank.
digits()
{
	terminal capture-pane -p -t digits | sed -n '8,12 { s/^.\{0,9\}//; s/ /_/g; p }' | xargs
}

digits_are()
{
	[[ $(digits) == "$*" ]]
}

# This needs no guest.
seg7_shows_the_lab_s_85_and_follows_the_pins()
{
	{ cat "$ROOT/docs/examples/leds.mcs85"; echo "panel --seg7 PA,PB"; } >lab
	printf '%s\n' "drive i8355-0 PA 0x06" "drive i8355-0 PB 0x5b" "panel i8355-0 --seg7 pb,pa" >>lab
	terminal new-session -d -s digits -x 80 -y 24 "$BUILD/bin/mcs85ctl" script --local "$PWD/lab"
	wait_for digits_are '_----______----' '|____|____|' '_----______----' '|____|_________|' \
		'_----______----'

	# "21", and then the point of the 1, which is the pin under the cursor
	keys -t digits q
	wait_for digits_are '_----' '_____|_________|' '_----' '|______________|' '_----'
	keys -t digits Space
	wait_for digits_are '_----' '_____|_________|' '_----' '|______________|' '_----____________.'
	terminal kill-session -t digits

	for ports in PC PA,PA 'PA,' PA0 PA,PB,PA ''; do
		expect_error 2 "--seg7 takes PA, PB, or both" "$BUILD/bin/mcs85ctl" panel --seg7="$ports"
	done
}

the_chosen_lines_name_shows_as_text()
{
	printf '%s\n' "create io 8355 --line 'PA7=%s %n' --hog PA6=low:fan" "panel io" >lab
	terminal new-session -d -s names -x 80 -y 24 "$BUILD/bin/mcs85ctl" script --local "$PWD/lab"
	wait_for shows "line     PA7 '%s %n'"
	keys -t names Right
	wait_for shows "line     PA6, hog low:fan"
	terminal kill-session -t names
}

a_header_shows_its_pins_in_a_row_and_they_can_be_flipped()
{
	printf '%s\n' "create pi header --lines 12 --line-prefix GPIO" "pull pi P1 up" "panel pi" >lines
	terminal new-session -d -s header -x 80 -y 24 "$BUILD/bin/mcs85ctl" script --local "$PWD/lines"
	see "header, 12 pins" "P        0 1 2 3 4 5 6 7 8 9 0 1" "level    0 1 0 0 0 0 0 0 0 0 0 0"
	keys Left Space
	see "level    0 1 0 0 0 0 0 0 0 0 0 1" "line     P11 GPIO11"
	keys t
	see "pi is a header, which has no timer"
	terminal kill-session -t header
}

tap_run it_fits_80_by_24 \
	keys_flip_a_switch_and_strobe_it_in \
	keys_step_the_clock \
	it_follows_the_size_of_the_terminal \
	tab_shows_the_next_chip \
	looking_cleared_no_flag \
	a_paused_clock_runs_again_after_ctrl_c \
	seg7_shows_the_lab_s_85_and_follows_the_pins \
	the_chosen_lines_name_shows_as_text \
	a_header_shows_its_pins_in_a_row_and_they_can_be_flipped
