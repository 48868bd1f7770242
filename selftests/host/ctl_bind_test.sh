#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What bind refuses before it comes to the kernel: each limit of docs/drivers.md, at its edge.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

PATH=$BUILD/bin:$PATH

bind()
{
	printf '%s\n' "create h header" "bind $*" >lines
	mcs85ctl script --local lines
}

# A line that is good gets as far as the local board.
passes()
{
	expect_error 1 "a local board has no kernel drivers" bind x d "$@"
}

# edge PART GOOD BAD
edge()
{
	passes gpios=h.P0 "$2"
	expect_error 1 "$1" bind x d gpios=h.P0 "$3"
}

# repeated COUNT FORMAT: with the numbers from 1 on.
repeated()
{
	seq -s '' -f "$2" "$1"
}

values_that_drivers_do_not_check_have_limits()
{
	edge "up to 10000" i2c-gpio,delay-us=10000 i2c-gpio,delay-us=10001
	edge "up to 60000" debounce-delay-ms=0xea60 debounce-delay-ms=EA61H
	edge "up to 60000" a/debounce-interval=0 a/debounce-interval=-1
	edge "from 1 to 60000" poll-interval=0b1 poll-interval=0
	edge "from 1000" spi-max-frequency=1000 spi-max-frequency=999
	edge "microvolts" avdd-supply=20000000 avdd-supply=5V
	edge "up to 767" a/linux,code=767 a/linux,code=768
	edge "up to 767" a/linux,code=1 a/linux,code=KEY_A
	edge "linux,input-type" "a/linux,code=15 a/linux,input-type=2" "a/linux,code=16 a/linux,input-type=2"
	edge "5 (switches)" a/linux,input-type=5 a/linux,input-type=4
	edge "up to 63" linux,axis=63 "linux,axis=16 rotary-encoder,relative-axis"
	edge "a key up to 0x2ff" "'linux,keymap=0x2ff, 0x1f1f0001 2'" linux,keymap=1,0x300
	edge "from 1" rotary-encoder,steps=1 rotary-encoder,steps=0
	edge "needs rotary-encoder,steps" "rotary-encoder,rollover rotary-encoder,steps=1" rotary-encoder,rollover
	edge "one colour" color=7 color=8
}

sizes_have_limits()
{
	edge "one argument too many" "$(repeated 127 'p%g ')" "$(repeated 128 'p%g ')"
	edge "past 32 children" "$(repeated 32 'c%g/p ')" "$(repeated 33 'c%g/p ')"
	edge "more than 32 lines" "a-gpios=$(printf 'h.P1,%.0s' {1..31})h.P1" \
		"a-gpios=$(printf 'h.P1,%.0s' {1..32})h.P1"
	edge "past 64 lines" "$(repeated 63 'p%g-gpios=h.P1 ')" "$(repeated 64 'p%g-gpios=h.P1 ')"
	edge "3999 bytes" "p=$(printf %03985d 0)" "p=$(printf %03986d 0)"
	edge "1 to 63 letters" "$(printf p%062d 0)" "$(printf p%063d 0)"
	edge "1 to 31 letters" "$(printf c%030d/p 0)" "$(printf c%031d/p 0)"
}

a_malformed_line_names_its_cause()
{
	edge "'a/p' is given twice" "a/p b/p" "a/p a/p=1"
	edge "nothing after its '='" p=0 p=
	edge "printable ASCII" "'p=a b'" p=é
	edge "has a name that is not" a/p a/b/p
	edge "must be CHIP.PIN" "'a-gpios=h.P1, h.P2'" a-gpios=h.P1,
	edge "contradict" a-gpios=h.P1:open-drain:pull-up a-gpios=h.P1:pull-up:pull-down
	edge "no pin is named 'P31'" a-gpios=H.p30 a-gpios=h.P31
	edge "PA is a port" a-gpios=i8155-0.STB_A a-gpios=i8155-0.PA
	expect_error 1 "x has no property with a line" bind x dht11 label=a
	expect_error 1 "x needs the property avdd-supply" bind x avia,hx711 sck-gpios=h.P0 dout-gpios=h.P1
	expect_error 1 "the device name '1x' does not start" bind 1x dht11 gpios=h.P0
	expect_error 1 "the driver 'a/b' must be" bind x a/b gpios=h.P0
}

tap_run values_that_drivers_do_not_check_have_limits \
	sizes_have_limits \
	a_malformed_line_names_its_cause
