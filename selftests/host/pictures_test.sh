#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The timing pictures of chips.md show what the chip does.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

# row PICTURE LABEL COLUMN WIDTH: that row from COLUMN on, as a value for each WIDTH characters
row()
{
	sed -n "/^\`\`\`text $1\$/,/^\`\`\`\$/p" "$ROOT/docs/chips.md" | grep "^$2" | cut -c "$3-" |
		fold -w "$4" | sed -E 's/^-+$/1/; s/^_+$/0/' | xargs
}

# after PROBE STEP...: what the command PROBE prints after each step, whose commands ";" parts
after()
{
	local step

	for step in "${@:2}"; do
		tr ';' '\n' <<<"$step;$1"
	done | sed -E 's/^([a-z]+) /\1 i8155-0 /' | mcs85ctl script --local - | grep -v 0xff |
		xargs printf '%d\n' | xargs
}

# expect_handshake PICTURE STEP...
expect_handshake()
{
	local pin

	for pin in STB BF INTR; do
		expect_eq "$pin $(after "sense ${pin}_A" "${@:2}")" "$pin $(row "$1" "/*$pin" 12 11)"
	done
}

the_handshakes_are_as_drawn()
{
	expect_handshake input "out cmd 0x14" "drive STB_A 0" "drive STB_A 1" "in pa"
	expect_handshake output "out cmd 0x15" "out pa 1" "drive STB_A 0" "drive STB_A 1"
}

the_timer_is_as_drawn()
{
	local mode steps

	mapfile -t steps < <(yes "tick 1" | head -n 13)
	for mode in 00 10 11 01; do
		set -- "clock external;out 4 6;out 5 0b${mode}000000;out cmd 0xc0" "${steps[@]}"
		expect_eq "$mode $(after "sense TIMER_OUT" "$@")" "$mode $(row timer "$mode" 22 3)"
	done
	expect_eq "$(after "in 4" "$@")" "$(row timer Counter 22 3)"
}

tap_run the_handshakes_are_as_drawn the_timer_is_as_drawn
