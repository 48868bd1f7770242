#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The kernel's w1-gpio, with a dialogue as its device. It times its bits, and so needs -icount.
# DEVICES_KERNEL chooses the kernel, as it does for devices_test.sh.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

# The steps of a 1-Wire device, by Maxim's timing. Bits go lowest first.
w1_reset()
{
	printf '%s\n' "await P4 0" "sleep 0.00048" "sense P4 == 0" "await P4 1" "sleep 0.00003" \
		"drive P4 0" "sleep 0.00012" "drive P4 z"
}

w1_hears()
{
	printf '%s\n' "await P4 0" "sleep 0.00003" "sense P4 == $1" "await P4 1"
}

w1_says()
{
	printf '%s\n' "await P4 0" "drive P4 $1" "sleep 0.00003" "drive P4 z" "await P4 1"
}

w1_searched()
{
	w1_says "$1"
	w1_says $((!$1))
	w1_hears "$1"
}

# each_bit FUNCTION BYTE...
each_bit()
{
	local byte bit

	for byte in "${@:2}"; do
		for bit in {0..7}; do
			"$1" $((0x$byte >> bit & 1))
		done
	done
}

# The ROM code is the example of Maxim's application note 27, whose CRC the kernel checks.
w1_gpio_finds_a_device_and_reads_it()
{
	local data=(50 05 4b 46 7f ff 0c 10 1c)

	{
		# The probe asks for the line low, and then lets it go.
		printf '%s\n' "await P4 0" "await P4 1"
		w1_reset
		each_bit w1_hears f0
		each_bit w1_searched 02 1c b8 01 00 00 00 a2
		w1_reset
		each_bit w1_hears cc be
		each_bit w1_says "${data[@]}"
	} >w1.dialogue
	printf '%s\n' "create pi header" "pull pi P4 up" >pi.board
	cat >program.sh <<-'END'
		modprobe wire search_count=1
		mcs85ctl bind bus w1-gpio gpios=pi.P4
		device=/sys/bus/w1/devices/02-00000001b81c
		until [ -e $device/rw ]; do sleep 0.1; done
		printf '\276' >$device/rw
		dd if=$device/rw bs=9 count=1 2>/dev/null | od -An -tx1 >read
	END
	expect_eq "$(vm -k "${DEVICES_KERNEL:-6.12}" --icount -m w1-gpio --board pi.board -f w1.dialogue -f program.sh \
		sh -ec 'mcs85ctl answer pi w1.dialogue --timeout 20 -- sh -e program.sh >/dev/null; cat read' |
		xargs)" "${data[*]}"
}

tap_run w1_gpio_finds_a_device_and_reads_it
