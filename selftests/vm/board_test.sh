#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2016 # for the guest's shell
# mcs85-vm --board and -m, and the examples for a Raspberry Pi.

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

a_comment_names_no_driver_and_a_quoted_hash_hides_none()
{
	printf '%s\r\n' "# bind a dht11" "bind b spi-gpio '#size-cells=0' \"x/compatible=spidev\" # pps-gpio" >board
	# shellcheck source=tools/vm/drivers.sh
	expect_eq "$(. "$ROOT/tools/vm/drivers.sh"; modules_of_board board | xargs)" "spi-gpio spidev"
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

tap_run the_first_chip_of_a_board_is_gpiochip0_and_its_drivers_come_by_themselves \
	a_comment_names_no_driver_and_a_quoted_hash_hides_none \
	the_wrapper_names_a_pi_to_its_program_alone \
	a_board_that_does_not_come_up_stops_the_run
