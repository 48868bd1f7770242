#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mcs85.devices, judged by other people's code: the kernel's own drivers read 100 values from
# each, and sigrok-cli decodes the buses. Only drivers that time edges get -icount.
# DEVICES_KERNEL chooses another kernel than 6.12.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

FILES=$(mktemp -d)
trap 'rm -r "$FILES"' EXIT

make_files()
{
	local linux

	"$ROOT/scripts/deps" test
	fresh_make -s -C "$ROOT" tools
	mkdir "$FILES/in"
	cd "$FILES/in"
	PYTHONPATH=$BUILD/python /usr/bin/python3 -B "$ROOT/selftests/vm/devices.py"
	# The host's own headers for SPI may be too old for the kernel's program.
	linux=$("$ROOT/scripts/kernel-source" 6.12)
	mkdir ../linux
	ln -s "$linux/include/uapi/linux/spi" ../linux
	cc -I.. -o spidev_test "$linux/tools/spi/spidev_test.c"
	cp "$ROOT/selftests/vm/devices_guest.sh" .
}

# in_guest NAMES MCS85-VM-OPTION...
in_guest()
{
	vm -k "${DEVICES_KERNEL:-6.12}" "${@:2}" -f "$FILES/in" \
		sh -ec "cd in; sh ./devices_guest.sh $1 >&2; tar -c ." </dev/null | tar -xm -C "$FILES"
}

run_guests()
{
	in_guest "i2c spi0 spi1 spi2 spi3 hx711" -m i2c-gpio -m at24 -m spi-gpio -m spidev -m avia,hx711
	in_guest "srf04 dht11 dht22" --icount -m devantech,srf04 -m dht11
}

setup()
{
	cd "$FILES" || exit
}

# reads_right NAME COUNT
reads_right()
{
	diff -u "$1.right" "$1.got"
	expect_eq "$(wc -l <"$1.got") values, status $(<"$1.status")" "$2 values, status 0"
}

# decode NAME OPTION...: the bytes, in lower case and on one line.
decode()
{
	sigrok-cli -I vcd:compress=100:downsample=10 -i "$1.vcd" "${@:2}" | awk '{ print tolower($NF) }' | xargs
}

# The dialogue checks the addresses, and the bytes that are written.
at24_on_i2c_gpio_reads_and_writes()
{
	reads_right i2c 200
}

sigrok_decodes_the_same_i2c_bytes()
{
	expect_eq "$(decode i2c -P i2c:scl=PA0__SCL:sda=PA1__SDA -A i2c=data-read:data-write)" "$(<i2c.bus)"
}

# The dialogue senses MOSI and then CS at each bit.
spi_gpio_sends_and_receives_in_all_four_modes()
{
	local mode

	for mode in 0 1 2 3; do
		reads_right spi$mode 100
		expect_eq "$(sed -n 'p;n' spi$mode.sensed | tr -d '\n')" \
			"$(printf x | cat - spi$mode.bytes | basenc --base2msbf -w0)"
	done
}

sigrok_decodes_the_same_spi_bytes()
{
	local mode spi

	for mode in 0 1 2 3; do
		spi=spi:clk=PB0__SCK:mosi=PB1__MOSI:miso=PB2__MISO:cs=PB3__CS:cpol=$((mode / 2)):cpha=$((mode % 2))
		expect_eq "$(decode spi$mode -P $spi -A spi=miso-data | cut -d' ' -f2-)" "$(xargs <spi$mode.right)"
		expect_eq "$(decode spi$mode -P $spi -A spi=mosi-data | cut -d' ' -f2-)" \
			"$(od -An -v -tx1 spi$mode.bytes | xargs)"
	done
}

hx711_reads_every_weight()
{
	reads_right hx711 100
}

srf04_reads_every_distance_to_the_millimetre()
{
	reads_right srf04 100
}

dht11_reads_both_kinds_of_sensor()
{
	reads_right dht11 100
	reads_right dht22 100
}

before_tests make_files
before_tests run_guests
tap_run \
	at24_on_i2c_gpio_reads_and_writes \
	sigrok_decodes_the_same_i2c_bytes \
	spi_gpio_sends_and_receives_in_all_four_modes \
	sigrok_decodes_the_same_spi_bytes \
	hx711_reads_every_weight \
	srf04_reads_every_distance_to_the_millimetre \
	dht11_reads_both_kinds_of_sensor
