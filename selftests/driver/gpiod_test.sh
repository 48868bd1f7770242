#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The real gpioget, gpioset and gpiomon on PATH, in whichever version.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

PINS=/dev/mcs85/t-a.pins

setup() {
	mcs85ctl create t-a 8155 --clock external
}

teardown() {
	mcs85ctl destroy t-a
}

is_version_1() {
	gpioget --version | grep -q ' v1\.'
}

get() {
	if is_version_1; then gpioget $PINS "$@"; else gpioget --numeric -c $PINS "$@"; fi
}

put() {
	if is_version_1; then gpioset $PINS "$@"; else gpioset -t0 -c $PINS "$@"; fi
}

# monitor LINE [COUNT] prints each edge's level, in the background.
monitor() {
	if is_version_1; then
		gpiomon -b ${2:+-n "$2"} -F %e $PINS "$1" >edges &
	else
		gpiomon ${2:+-n "$2"} -F %e -c $PINS "$1" >edges &
	fi
	wait_for grep -q ' t-a .*gpiomon' /proc/interrupts
}

gpioget_reads_a_port_that_the_chip_drives() {
	printf 'out t-a cmd 1\nout t-a pa 0xc5\n' | mcs85ctl script -
	expect_eq "$(get 7 6 5 4 3 2 1 0)" "1 1 0 0 0 1 0 1"
	expect_eq "$(mcs85ctl in t-a pa)" 0xc5
}

gpioset_stays_for_the_register_and_for_gpioget() {
	put 8=0 9=1 15=0
	expect_eq "$(mcs85ctl in t-a pb)" 0x7e
	expect_eq "$(get 8 9 15)" "0 1 0"
}

gpioset_fails_on_a_pin_that_the_chip_drives() {
	expect_error 1 "Input/output error" put 23=0
}

gpiomon_sees_both_edges_of_each_pulse() {
	monitor 23 4
	printf 'out t-a timer-lo 9\nout t-a timer-hi 0xc0\nout t-a cmd 0xc0\ntick t-a 19\n' |
		mcs85ctl script -
	wait $!
	# Version 2 calls a falling edge 2.
	expect_eq "$(tr 2 0 <edges | xargs)" "0 1 0 1"
}

count_2_at_10_mhz_with_gpiomon_leaves_the_guest_working() {
	monitor 23
	printf 'clock t-a 10000000\nout t-a timer-lo 2\nout t-a timer-hi 0x40\nout t-a cmd 0xc0\n' |
		mcs85ctl script -
	wait_for test -s edges
	expect_eq "$(seq 1000 | tail -n 1)" 1000
	kill $!
	wait $! || true
}

tap_run \
	gpioget_reads_a_port_that_the_chip_drives \
	gpioset_stays_for_the_register_and_for_gpioget \
	gpioset_fails_on_a_pin_that_the_chip_drives \
	gpiomon_sees_both_edges_of_each_pulse \
	count_2_at_10_mhz_with_gpiomon_leaves_the_guest_working
