#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What mcs85ctl does before it needs a chip: help, exit statuses and completion.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

commands()
{
	mcs85ctl --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'
}

# offers WORD...: what Tab offers for the last word, on one line.
offers()
{
	local COMP_WORDS=(mcs85ctl "$@") COMP_CWORD=$# COMPREPLY=()

	_mcs85ctl
	echo "${COMPREPLY[*]}"
}

setup()
{
	# shellcheck source=tools/ctl/mcs85ctl.bash
	. "$ROOT/tools/ctl/mcs85ctl.bash"
}

wrong_usage_is_status_2_and_failure_is_1()
{
	expect_error 2 "Usage: mcs85ctl" mcs85ctl
	expect_error 2 "unknown command 'frob'" mcs85ctl frob
	expect_error 2 "usage: peek CHIP ADDR" mcs85ctl peek a
	expect_error 1 "absent: No such file" mcs85ctl script absent
	expect_error 1 "the limit is 16384 KiB" mcs85ctl script /dev/zero
	expect_error 1 "stdin: line 1: the line is too long" mcs85ctl script - </dev/zero
}

terminal_escapes_in_input_are_not_echoed()
{
	expect_error 2 "unknown command '?[2J'" mcs85ctl $'\e[2J'
}

each_command_and_option_is_in_the_manuals_and_completes()
{
	local command option man

	man=$(groff -k -t -man -Tutf8 -P-cbou -rLL=200n "$BUILD/man/mcs85ctl.1" | sed 's/│/ /g')
	expect_eq "$(commands | xargs)" "$(offers '' | sed 's/ help .*//')"
	for command in $(commands); do
		expect_in "$man" " $command "
		expect_in "$(<"$ROOT/docs/mcs85ctl.md")" "\`$command "
		for option in $(mcs85ctl "$command" --help | grep -o -e '--[a-z]*'); do
			expect_in "$man" "$option"
			expect_in "$(<"$ROOT/docs/mcs85ctl.md")" "$option"
			expect_in "$(offers "$command" --)" "$option"
		done
	done
}

words()
{
	grep -oE '[A-Za-z0-9_]+' | sort -u
}

the_manual_pages_hold_every_word_of_the_markdown_and_no_markup()
{
	local pair

	for pair in mcs85ctl.1:mcs85ctl mcs85run.1:mcs85run mcs85.4:interfaces \
		mcs85-dialogue.5:dialogues; do
		groff -k -t -man -Tutf8 -P-cbou -ww "$BUILD/man/${pair%:*}" >page 2>warnings
		expect_eq "$(<warnings)" ""
		# Left out: the licence, the title, pictures, the kinds of blocks, and where links lead.
		sed -E '/^(<!--|# |!\[|```)/d; s/\]\([^)]*\)/]/g' "$ROOT/docs/${pair#*:}.md" | words >wanted
		expect_eq "$(words <page | comm -13 - wanted)" ""
		expect_eq "$(grep -E '`|\]\(|\*\*|\\\||\|---' page)" ""
	done
}

completion_follows_the_arguments()
{
	_mcs85ctl_chips() { echo ram rom; }
	compopt() { :; }
	expect_eq "$(offers show r)" "ram rom"
	expect_eq "$(offers out ram ti)" "timer-lo timer-hi"
	expect_eq "$(offers watch ram --count 3 PA0 STB)" "STB_A STB_B"
	expect_eq "$(offers wire --invert ram.TIMER_O)" "ram.TIMER_OUT"
	expect_eq "$(offers create new 87)" 8755
	expect_eq "$(offers dump ram --format i)" ihex
	expect_eq "$(offers destroy ram ro)" rom
	expect_eq "$(offers create --hog PA0 = low : fan new 87)" 8755
	expect_eq "$(offers create new 8155 --line TIMER)" "TIMER_IN= TIMER_OUT="

	_mcs85ctl_line_names() { [[ $1 != ram ]] || printf '%s\n' 0=LED '1=L*' '2=L x' 3=; }
	expect_eq "$(offers sense ram L)" LED
	expect_eq "$(offers sense rom L)" ""
	expect_eq "$(offers wire rom.PA0 ram.L)" ram.LED
}

tap_run wrong_usage_is_status_2_and_failure_is_1 \
	terminal_escapes_in_input_are_not_echoed \
	each_command_and_option_is_in_the_manuals_and_completes \
	the_manual_pages_hold_every_word_of_the_markdown_and_no_markup \
	completion_follows_the_arguments
