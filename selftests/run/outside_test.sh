#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A run on the module's chips while others are at work: what --vcd records, and signals.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

# Start a recorded run, as $runner, and wait until it watches both chips.
record() {
	mcs85run --vcd out "$@" 2>stderr &
	runner=$!
	wait_for both_watched
}

both_watched() {
	[ "$(stat -c %N "/proc/$runner"/fd/* | grep -c mcs85-watch)" -ge 2 ]
}

finish() {
	kill "$runner"
	expect_end 143
	expect_eq "$(cat stderr)" ""
}

# expect_changes_of SIGNAL COUNT: it has that many, each at a time of its own.
expect_changes_of() {
	stamps out "$1" | tr ' ' '\n' | sed 1d >changes
	expect_eq "$(wc -l <changes) $(cut -d = -f 1 changes | uniq | wc -l)" "$2 $2"
}

# pulses CHIP WIDTH: make 20 pulses of that many nanoseconds on its PB0, 2 ms apart. A dialogue
# counts from its own start, so unlike a played file it cannot be late on a busy machine.
pulses() {
	printf 'sleep 0.%09d\ndrive PB0 %s\n' $((2000000 - $2)) 0 "$2" 1 >pulse
	mcs85ctl answer "$1" pulse --repeat 20
}

# gaps SIGNAL: the time from each of its changes to the next, a line each
gaps() {
	stamps out "$1" | tr ' ' '\n' | awk -F = 'NR > 2 { printf "%.0f\n", $1 - last } { last = $1 }'
}

# expect_pulses SIGNAL WIDTH: it has what pulses() made, to the nanosecond.
expect_pulses() {
	expect_eq "$(gaps "$1" | xargs)" "$(repeat 19 "$2 $((2000000 - $2))" | xargs) $2"
}

every_pulse_of_another_program_has_its_true_width() {
	echo "db 22 c3 00 00 ; IN 22H; JMP" | bytes poll.bin
	echo "c3 00 00" | bytes loop.bin
	for how in "real loop.bin" "max loop.bin" "real poll.bin" "max poll.bin"; do
		record --speed "${how% *}" "${how#* }"
		pulses i8155-0 50000
		pulses i8355-0 1
		finish
		expect_pulses i8155_0.PB0 50000
		expect_pulses i8355_0.PB0 1
	done
}

# The timer's halves are 303 clocks, and a round of the program 4 + 4 + 10 + 10.
the_cpus_own_changes_keep_their_clocks_meanwhile() {
	echo "3e 5e d3 24 3e 42 d3 25 3e c1 d3 20 3e 40 2f 00 d3 21 c3 0e 00" | bytes tones.bin
	record tones.bin
	pulses i8155-0 50000
	finish
	expect_pulses i8155_0.PB0 50000
	expect_eq "$(gaps i8155_0.TIMER_OUT | sort -u | xargs)" "98632 98633"
	expect_eq "$(gaps i8155_0.PA0 | sed 1d | sort -u | xargs)" "9114 9115"
}

# The program copies PB0 to PA0, and the source of PB0 is a wire from a chip outside the run.
an_effect_never_comes_before_its_cause() {
	mcs85ctl create source 8155 --gpio none
	undo destroy source
	mcs85ctl wire source.PB0 i8155-0.PB0
	echo "3e 01 d3 20 db 22 d3 21 c3 04 00" | bytes copy.bin
	record --speed max copy.bin
	wait_for is_output PA
	pulses source 1000000
	mcs85ctl drive source PB0 0
	wait_for pin_is PA0 0
	finish
	expect_eq "$(gaps i8155_0.PB0 | sed '$d' | sort | uniq -c | xargs)" "39 1000000"

	# The nth change of PA0, after the two that set it up, cannot be ahead of the nth of PB0.
	stamps out i8155_0.PB0 | tr ' ' '\n' | sed 1d >causes
	stamps out i8155_0.PA0 | tr ' ' '\n' | sed 1,3d | paste -d = - causes >pairs
	expect_eq "$(awk -F = '$1 != "" && $1 < $3' pairs)" ""
	[ "$(stamps out i8155_0.PA0 | sed 's/.* //; s/=0//')" -ge "$(sed '$!d; s/=0//' causes)" ]
}

# The program writes port A without a pause, and another one port B. A trace has the true times.
writes_by_another_program_are_told_from_the_cpus() {
	echo "3e 03 d3 20 d3 21 c3 04 00" | bytes write.bin
	record write.bin
	wait_for is_output PB
	mcs85ctl trace i8155-0 --vcd traced &
	watcher=$!
	wait_for watching
	repeat 50 "out i8155-0 pb 1;out i8155-0 pb 0" | tr ';' '\n' | mcs85ctl script -
	kill "$watcher"
	wait "$watcher" || :
	watcher=
	finish
	recorded=$(gaps i8155_0.PB0 | tail -n 99 | xargs)
	mv traced out
	expect_eq "$(gaps PB0 | wc -l) $recorded" "99 $(gaps PB0 | xargs)"
}

is_output() {
	mcs85ctl show i8155-0 --json | grep -q "\"$1\": {[^}]*\"outputs\": 255"
}

# At 10 kHz, a square wave of 6 has halves of 300 us. The program reads its flag.
a_timer_on_its_own_clock_has_its_true_period() {
	mcs85ctl clock i8155-0 10000
	bytes count.bin <<-END
		3e 06 d3 24 3e 40 d3 25 3e c0 d3 20 06 32
		db 20 e6 40 ca 0e 00 05 c2 0e 00 76	; wait for the flag 50 times
	END
	run --8155 timer=own --vcd out count.bin
	[ "$(gaps i8155_0.TIMER_OUT | wc -l)" -ge 98 ]
	expect_eq "$(gaps i8155_0.TIMER_OUT | sort -u)" 300000
}

# Each pulse lasts 326 ns.
every_edge_of_a_timer_on_its_own_clock_is_recorded() {
	bytes burst.bin <<-END
		3e 02 d3 24 3e 80 d3 25 06 c8	; a single pulse of count 2, 200 times:
		3e c0 d3 20 db 20 e6 40 ca 0e 00	; START, and wait for the flag
		05 c2 0a 00 76
	END
	run --8155 timer=own --vcd out burst.bin
	expect_changes_of i8155_0.TIMER_OUT 400
	expect_changes_of cpu.RST7_5 400
}

# The run has not asked when this timer is due, so its first edges come in one tick.
a_timer_that_another_program_starts_has_exact_clocks() {
	echo "c3 00 00" | bytes loop.bin
	record --axis clocks loop.bin
	printf 'out i8155-0 %s\n' "4 100" "5 0" "0 0xc0" | mcs85ctl script -
	wait_for timer_is stopped
	finish
	expect_eq "$(stamps out i8155_0.TIMER_OUT | awk -F '[ =]' '{ print NF, $5 - $3 }')" "6 50"
}

# timer_is running|stopped
timer_is() {
	mcs85ctl show i8155-0 --json | sed 's/"running": true/is running/; s/"running": false/is stopped/' |
		grep -q "is $1"
}

record_at_prompt() {
	echo "c3 00 00" | bytes loop.bin
	mkfifo commands
	mcs85run --debug --8155 timer=own --vcd out loop.bin <commands >/dev/null 2>stderr &
	runner=$!
	exec 3>commands
	wait_for both_watched
}

expect_failure() {
	expect_end 1
	expect_in "$(cat stderr)" "$1"
}

start_fastest_timer() {
	printf 'out i8155-0 %s\n' "4 2" "5 0x40" "0 0xc0" | mcs85ctl script -
}

file_exceeds() {
	[ "$(stat -c %s out)" -gt "$1" ]
}

# A watch holds 65536 changes, and each takes some 15 bytes in the file.
the_recording_goes_on_while_the_debugger_waits() {
	mcs85ctl clock i8155-0 external
	record_at_prompt
	pulses i8155-0 50000
	start_fastest_timer
	mcs85ctl tick i8155-0 40001
	wait_for file_exceeds 400000
	mcs85ctl tick i8155-0 30000
	printf '%s\n' "drive SID 1" "step 2" "drive SID 0" "step 3" "drive SID 1" >&3
	exec 3>&-
	expect_end 0
	expect_pulses i8155_0.PB0 50000
	expect_eq "$(grep -cx "[01]$(awk '$5 == "i8155_0.TIMER_OUT" { print $4 }' out)" out)" 70001
	# Three jumps take 30 clocks.
	expect_in " 9765 9766 " " $(gaps cpu.SID | sed '$!d') "
}

a_loss_fails_the_run_and_ends_the_file() {
	mcs85ctl clock i8155-0 external
	record_at_prompt
	start_fastest_timer
	kill -STOP "$runner"
	wait_for is_stopped
	mcs85ctl tick i8155-0 70001
	kill -CONT "$runner"
	expect_failure "--vcd: i8155-0: lost $((70000 - 65536)) changes"
	expect_eq "$(stamps out i8155_0.TIMER_OUT)" "0=1"
}

# strobe_many CHIP COUNT: every edge of its timer acts on that many new chips.
strobe_many() {
	for name in $(seq "$2" | sed 's/^/port/'); do
		undo destroy "$name"
		printf '%s\n' "create $name 8155 --gpio none" "out $name 0 4" \
			"wire $1.TIMER_OUT $name.STB_A" "wire $1.TIMER_OUT $name.PA0"
	done | mcs85ctl script -
}

has_slipped() {
	! mcs85ctl show i8155-0 --json | grep -q '"slipped_ns": 0'
}

a_slip_fails_the_run() {
	mcs85ctl create fast 8155 --gpio none
	undo destroy fast
	strobe_many fast 32
	mcs85ctl wire fast.PB0 i8155-0.PB0
	record_at_prompt
	printf '%s\n' "clock fast 10000000" "out fast 4 2" "out fast 5 0x40" "out fast 0 0xc0" |
		mcs85ctl script -
	wait_for has_slipped
	mcs85ctl clock fast external
	echo step >&3
	expect_failure "--vcd: i8155-0 slipped"
}

# The other program's change comes by a wire, and the sleep after it counts the CPU's clocks.
a_dialogue_answers_another_program() {
	mcs85ctl wire i8155-0.PA0 i8355-0.PA0
	undo unwire i8355-0.PA0
	undo drive i8355-0 PB0 z
	echo "db 01 0f da 00 00 76 ; wait for the 8355's PB0 to fall" | bytes wait.bin
	printf '%s\n' "await PA0 0" "sleep 1000 clocks" "drive PB0 0" >device
	record --answer 8355=device wait.bin
	mcs85ctl drive i8155-0 PA0 0
	expect_end 0
	expect_changes_of i8355_0.PB0 1
}

a_signal_shows_where_a_dialogue_was_and_frees_its_pins() {
	echo "c3 00 00" | bytes loop.bin
	printf '%s\n' "drive PB 0" "sleep 1 clocks" "drive PC0 0" "await PA0 0" >device
	start --answer device loop.bin
	wait_for pin_is PC0 0
	kill "$runner"
	expect_end 143
	expect_in "$(cat stderr)" "device: line 4: unfinished"
	expect_pin PB 0xff
}

is_stopped() {
	grep -q '^State:.T' "/proc/$runner/status"
}

# The run spends its time in ticks that go in pieces, so that is where the signals find it.
no_signal_costs_the_timer_a_clock() {
	echo "3e 02 d3 24 3e 40 d3 25 3e c0 d3 20 76" | bytes fast.bin
	strobe_many i8155-0 8
	mcs85ctl clock i8155-0 external
	before=$(clock_count)
	mcs85run --speed max --report report fast.bin &
	runner=$!
	wait_for timer_is running
	for _ in $(seq 10); do
		kill -STOP "$runner"
		wait_for is_stopped
		kill -CONT "$runner"
		sleep 0.02
	done
	kill "$runner"
	expect_end 143
	expect_eq "$(field reason clocks)" "signal $(($(clock_count) - before))"
}

run_tests \
	every_pulse_of_another_program_has_its_true_width \
	the_cpus_own_changes_keep_their_clocks_meanwhile \
	an_effect_never_comes_before_its_cause \
	writes_by_another_program_are_told_from_the_cpus \
	a_timer_on_its_own_clock_has_its_true_period \
	every_edge_of_a_timer_on_its_own_clock_is_recorded \
	a_timer_that_another_program_starts_has_exact_clocks \
	the_recording_goes_on_while_the_debugger_waits \
	a_loss_fails_the_run_and_ends_the_file \
	a_slip_fails_the_run \
	a_dialogue_answers_another_program \
	a_signal_shows_where_a_dialogue_was_and_frees_its_pins \
	no_signal_costs_the_timer_a_clock
