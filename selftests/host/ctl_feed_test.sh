#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# watch and trace on a local board: starting levels, names, and pipes that are full.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

# A square wave with 1000 edges a second
WAVE=("clock i8155-0 1000" "out i8155-0 4 2" "out i8155-0 5 0x40" "out i8155-0 cmd 0xc0")

run()
{
	printf '%s\n' "$@" | mcs85ctl script --local -
}

# Whether the job's main thread is in write(), with SIGTERM caught.
is_stuck()
{
	grep -q '^SigCgt:.*[4-7c-f]...$' "/proc/$job/status" && grep -q '^State:.S' "/proc/$job/status"
}

# start_stuck LINE: run it with stdout on a pipe that descriptor 3 has yet to read.
start_stuck()
{
	printf '%s\n' "${WAVE[@]}" "$1" >lab
	mkfifo pipe
	mcs85ctl script --local lab >pipe 2>"${errors:-err}" &
	job=$!
	exec 3<pipe
	wait_for is_stuck
}

has_ended()
{
	! kill -0 "$job" 2>/dev/null
}

expect_status()
{
	local status=0

	wait_for has_ended
	wait "$job" || status=$?
	expect_eq "$status" "$1"
}

teardown()
{
	[[ ! ${job-} ]] || has_ended || kill -KILL "$job"
}

initial_prints_the_levels_and_is_not_counted()
{
	expect_eq "$(run "${WAVE[@]}" "drive i8155-0 STB_A 0" "sleep 0.001" \
		"watch i8155-0 TIMER_OUT STB_A PB7 --initial --count 1")" \
		"0.001000000 1 PB7=1 STB_A=0 TIMER_OUT=1"$'\n'"0.002000000 2 TIMER_OUT=0"
}

chips_get_legal_names_that_differ()
{
	run "create a-b 8355" "create a_b 8355" "trace i8155-0 a-b a_b --vcd t.vcd --duration 1"
	expect_eq "$(awk '/scope module/ { print $3 } /PA0/ { print $5 }' t.vcd | paste -s -d ' ')" \
		'i8155_0 i8155_0.PA0 \a-b \a-b.PA0 a_b a_b.PA0'
}

a_signal_ends_watch_while_its_pipe_is_full()
{
	start_stuck "watch i8155-0"
	kill -TERM "$job"
	expect_status 1
	expect_eq "$(<err)" "mcs85ctl: lab: line 5: stdout is not being read, so its end is missing"
}

a_signal_ends_trace_while_stderr_is_full_too()
{
	errors=pipe start_stuck "trace i8155-0 --vcd -"
	kill -HUP "$job"
	expect_status 1
}

a_reader_that_comes_back_gets_a_whole_file()
{
	start_stuck "trace i8155-0 --vcd -"
	# Stopped, so that it does not matter how soon cat starts.
	kill -STOP "$job"
	kill -TERM "$job"
	head -c 8192 <&3 >t.vcd
	(kill -CONT "$job" && exec cat) <&3 >>t.vcd
	expect_status 1
	expect_eq "$(<err)" "mcs85ctl: lab: line 5: interrupted"
	[[ $(tail -n 1 t.vcd) == \#* ]]
}

tap_run initial_prints_the_levels_and_is_not_counted \
	chips_get_legal_names_that_differ \
	a_signal_ends_watch_while_its_pipe_is_full \
	a_signal_ends_trace_while_stderr_is_full_too \
	a_reader_that_comes_back_gets_a_whole_file
