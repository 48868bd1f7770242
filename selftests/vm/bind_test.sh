#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mcs85-vm --board and -m, and w1-gpio, which times its bits and so needs -icount.
# DEVICES_KERNEL chooses the kernel for that, as it does in devices_test.sh.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

EXAMPLES=$ROOT/docs/examples

the_first_chip_of_a_board_is_gpiochip0_and_its_drivers_come_by_themselves()
{
	{
		cat "$EXAMPLES/raspberry-pi-8155.board"
		echo "bind knob rotary-encoder gpios=pi.GPIO5,pi.GPIO6  # not in Debian's kernel"
	} >"my pi.board"
	vm --board "my pi.board" sh -ec '
		gpiodetect
		ls /sys/class/mcs85-device
		/opt/gpiod2/bin/gpioget --numeric GPIO4 GPIO8 GPIO9 GPIO26
		mcs85ctl out io cmd 1; mcs85ctl out io pa 6
		/opt/gpiod2/bin/gpioget --numeric -c /dev/mcs85/pi.pins 22 23 24 25
		echo "$1"' sh "a b" >out
	diff - out <<-END
		gpiochip0 [pinctrl-bcm2711] (28 lines)
		gpiochip1 [io] (25 lines)
		knob
		1 1 0 0
		0 1 1 0
		a b
	END
}

the_wrapper_names_a_pi_to_its_program_alone()
{
	expect_eq "$(vm --host --board "$EXAMPLES/raspberry-pi.board" sh -c '
		"$0" grep Revision /proc/cpuinfo; grep -c Revision /proc/cpuinfo
		"$0" sh -c "mkfifo \$LG_WD/fifo && exit 7"; echo $?' "$EXAMPLES/pi/as-pi.sh" | xargs)" \
		"Revision : c03114 0 7"
}

a_board_that_does_not_come_up_stops_the_run()
{
	echo "create pi heeder" >wrong.board
	expect_error 125 "wrong.board: line 1: unknown type 'heeder'" vm --board wrong.board true
	expect_error 125 "cannot read the board file 'absent'" vm --board absent true
	expect_error 125 "takes a name such as i2c-gpio" vm -m '.*' true
	expect_error 125 "this kernel has no module 'absent'" vm -m absent true
}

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

tap_run the_first_chip_of_a_board_is_gpiochip0_and_its_drivers_come_by_themselves \
	the_wrapper_names_a_pi_to_its_program_alone \
	a_board_that_does_not_come_up_stops_the_run \
	w1_gpio_finds_a_device_and_reads_it
