#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Files that the released tools write and run. Today's must make of them what those do.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"
. "$ROOT/selftests/compat/release.sh"

OLD=$RELEASED/build/bin
NEW=$BUILD/bin
EXAMPLES=$RELEASED/docs/examples

# script DIRECTORY LINE...
script()
{
	printf '%s\n' "${@:2}" | "$1/mcs85ctl" script --local -
}

# same_with_both LINE...
same_with_both()
{
	script "$OLD" "$@" >old
	script "$NEW" "$@" >new
	test -s old
	diff -u old new
}

# probe FILE: script lines that read all of each chip that the board file makes.
probe()
{
	awk '$1 == "create" {
		print "dump " $2 " --format ihex\nsense " $2 " PA\nsense " $2 " PB"
		if ($3 ~ /^81/)
			print "sense " $2 " PC\nsense " $2 " TIMER_OUT"
		for (register = 0; register < ($3 ~ /^81/ ? 6 : 2); register++)
			print "in " $2 " " register
	}' "$1"
}

# Each example is cut short at every line, so there are boards in the middle of a handshake.
saved_boards_open_whole_and_run_on()
{
	local file count lines

	for file in "$EXAMPLES"/*.mcs85; do
		mapfile -t lines < <(grep '^[a-z]' "$file")
		for ((count = 1; count <= ${#lines[@]}; count++)); do
			script "$OLD" "${lines[@]::count}" save | sed -n '/^format /,$p' >board
			same_with_both 'up board' "$(probe board)" 'sleep 0.001' "$(probe board)"
			script "$NEW" 'up board' "${lines[@]:count}" >/dev/null
		done
	done
}

the_manuals_board_files_open_whole()
{
	local file

	for file in "$RELEASED/selftests/ctl/saved/format-1.board" "$EXAMPLES/raspberry-pi.board"; do
		cp "$file" board
		same_with_both 'up board' "$(probe board)" 'sleep 1' "$(probe board)"
	done
}

dumps_load_in_each_format()
{
	local format

	cp "$EXAMPLES/handshake.hex" .
	for format in bin ihex text; do
		script "$OLD" 'load i8355-0 handshake.hex' "dump i8355-0 --format $format" >dump
		script "$NEW" 'load i8355-0 dump' 'dump i8355-0 --format bin' |
			cmp - <(script "$OLD" 'load i8355-0 handshake.hex' 'dump i8355-0 --format bin')
	done
}

# A timer counts the pulses that are played.
a_trace_plays_back_every_edge()
{
	script "$OLD" 'wire i8155-0.TIMER_OUT i8355-0.PA0' 'clock i8155-0 1000' 'out i8155-0 timer-lo 10' \
		'out i8155-0 timer-hi 40H' 'out i8155-0 cmd C0H' 'trace i8355-0 --vcd trace.vcd --duration 1'
	same_with_both 'clock i8155-0 external' 'wire i8355-0.PA0 i8155-0.TIMER_IN' \
		'out i8155-0 timer-hi 41H' 'out i8155-0 cmd C0H' 'play i8355-0 trace.vcd' 'in i8155-0 timer-lo'
	expect_in ' 0x3d 0x3b 0x39 ' " $(<new) "
}

# report DIRECTORY ARGUMENT...: the released keys of a run's report.
report()
{
	"$1/mcs85run" --local --speed max --clocks 500000 --dump 0x2000-0x20ff --report report "${@:2}" \
		>/dev/null && jq -ce '{reason, clocks, registers, memory}' report
}

the_8085_examples_end_in_the_same_state()
{
	local image

	for image in "$EXAMPLES"/*.hex; do
		report "$OLD" "$image" >old
		report "$NEW" "$image" >new
		diff -u old new
	done
}

# The program times the strobe. Where the changelog says so, the user may be sent to an option.
a_recording_of_a_run_plays_at_its_own_speed()
{
	local play=(--until hlt --play run.vcd "$EXAMPLES/adc.hex")

	# shellcheck disable=SC2016 # VCD's own words
	echo '$timescale 1 us $end $var wire 1 ! PC2 $end $enddefinitions $end #0 1! #5000 0! #5010 1!' >strobe.vcd
	report "$OLD" --until hlt --play strobe.vcd --vcd run.vcd "$EXAMPLES/adc.hex" >old
	if ! report "$NEW" "${play[@]}" >new 2>err; then
		expect_in "$(<err)" '--axis clocks'
		changelog_has '--axis clocks'
		report "$NEW" --axis clocks "${play[@]}" >new
	fi
	diff -u old new
}

before_tests build_both
tap_run saved_boards_open_whole_and_run_on the_manuals_board_files_open_whole \
	dumps_load_in_each_format a_trace_plays_back_every_edge the_8085_examples_end_in_the_same_state \
	a_recording_of_a_run_plays_at_its_own_speed
