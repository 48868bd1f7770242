#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A tour of the default chips. "make demo" runs it in a guest. It also runs
# wherever the module is loaded, and overwrites both chips there.

set -e
cd "$(dirname "$0")"
trap 'kill ${job:+"$job"} 2>/dev/null || :' EXIT

pins=/dev/mcs85/i8155-0.pins

say() {
	printf '\n== %s\n' "$*"
}

run() {
	printf '$ %s\n' "$1"
	eval "$1"
}

start() {
	printf '$ %s &\n' "$1"
	eval "exec $1" &
	job=$!
}

finish() {
	wait "$job"
	job=
}

# The shell reports how a killed job ended, which is no news.
stop() {
	kill "$job"
	wait "$job" 2>/dev/null || :
	job=
}

# await COMMAND...: until it succeeds, for as long as the background job lives.
await() {
	until "$@"; do
		kill -0 "$job"
		sleep 0.05
	done
}

# interrupts_reach N: gpiomon's interrupt has fired N times.
interrupts_reach() {
	awk -v n="$1" 'NR == 1 { cpus = NF }
		/gpiomon/ { for (i = 2; i <= cpus + 1; i++) sum += $i; found = 1 }
		END { exit !(found && sum >= n) }' /proc/interrupts
}

# gpiod 2 changed the syntax of its tools.
case $(gpioget --version) in
*' v1.'*)
	gpioget="gpioget $pins" gpioset="gpioset $pins"
	lines=$pins rising=--rising-edge
	;;
*)
	gpioget="gpioget --numeric -c $pins" gpioset="gpioset -t0 -c $pins"
	lines="-c $pins" rising=--edges=rising
	;;
esac

mcs85ctl reset i8155-0

say "The module makes two chips: an 8155 (RAM, ports, timer) and an 8355 (ROM, ports)"
run "mcs85ctl list"

say "The 8155's RAM is a file"
run "printf 'Hello, 8155' >/dev/mcs85/i8155-0"
run "hexdump -C -n 16 /dev/mcs85/i8155-0"

say "The 8355 takes a ROM image, and reads it back"
run "mcs85ctl load i8355-0 blink.hex"
run "hexdump -C -n 32 /dev/mcs85/i8355-0"

say "The CPU makes port A an output and writes 5AH; gpioget sees the pins PA7 to PA0"
run "mcs85ctl out i8155-0 cmd 0x01"
run "mcs85ctl out i8155-0 pa 0x5a"
run "$gpioget 7 6 5 4 3 2 1 0"

say "gpioset pulls PB0 and PB7 low; the CPU reads port B"
run "$gpioset 8=0 15=0"
run "mcs85ctl in i8155-0 pb"

say "A byte strobed into port A raises INTR A (line 16), a real Linux interrupt"
run "mcs85ctl out i8155-0 cmd 0x14"
start "gpiomon --num-events=1 $rising $lines 16"
await interrupts_reach 0
run "mcs85ctl drive i8155-0 PA 0x42"
run "mcs85ctl drive i8155-0 STB_A 0"
run "mcs85ctl drive i8155-0 STB_A z"
finish
run "mcs85ctl in i8155-0 pa"
run "mcs85ctl sense i8155-0 INTR_A"

say "The timer makes a square wave of 606 clocks at 3 MHz: an edge every 101 us"
run "mcs85ctl clock i8155-0 3000000"
run "mcs85ctl out i8155-0 timer-lo 5EH"
run "mcs85ctl out i8155-0 timer-hi 42H"
run "mcs85ctl out i8155-0 cmd C3H"
run "mcs85ctl watch i8155-0 TIMER_OUT --count 4"

say "Its edges arrive as interrupts too (TIMER OUT is line 23)"
start "gpiomon $rising $lines 23 >/dev/null"
await interrupts_reach 1000
run "grep gpiomon /proc/interrupts"
stop
run "mcs85ctl reset i8155-0"
run "mcs85ctl clock i8155-0 3072000"

say "An 8085 runs a program on both chips, and gpiomon sees it blink PA0"
start "mcs85run --board min blink.hex"
run "gpiomon --num-events=6 $lines 0"
stop

say "To try it yourself, tools/mcs85-vm gives a shell in a guest like this one"
