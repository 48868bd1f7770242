#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# devices_guest.sh NAME...: for devices_test.sh. Let a driver read each NAME.dialogue's device.
# Its readings go to NAME.got, the dialogue's values to NAME.sensed, and its status to NAME.status.

set -e

in_hex() {
	od -An -v -tx1 -w1 | tr -d ' '
}

# readings SECONDS FILE...: a hundred lines, with that pause before each.
readings() {
	pause=$1
	shift
	cd /sys/bus/iio/devices/iio:device*
	for _ in $(seq 100); do
		[ "$pause" = 0 ] || sleep "$pause"
		line=
		for file; do
			read -r value <"$file"
			line="$line $value"
		done
		echo "${line# }"
	done
}

program() {
	case $1 in
	i2c)
		mcs85ctl bind device i2c-gpio sda-gpios=io.SDA:open-drain scl-gpios=io.SCL:open-drain \
			eeprom/compatible=atmel,24c02 eeprom/reg=0x50
		set -- /sys/bus/i2c/devices/*-0050/eeprom
		{ dd if="$1" bs=1 count=100 && dd if="$1" bs=100 count=1; } 2>/dev/null | in_hex
		dd if=i2c.bytes of="$1" conv=notrunc 2>/dev/null
		;;
	spi?)
		mode=${1#spi} flags=
		[ $((mode & 1)) = 0 ] || flags="$flags --cpha"
		[ $((mode & 2)) = 0 ] || flags="$flags --cpol"
		mcs85ctl bind device spi-gpio sck-gpios=io.SCK mosi-gpios=io.MOSI miso-gpios=io.MISO \
			cs-gpios=io.CS:active-low chip/compatible=spidev chip/reg=0
		for data in "-p x" "-i $1.bytes -o /tmp/reply"; do
			# shellcheck disable=SC2086 # lists of options
			./spidev_test -D /dev/spidev*.0 $flags $data >/dev/null
		done
		in_hex </tmp/reply
		;;
	hx711)
		mcs85ctl bind device avia,hx711 sck-gpios=io.SCK dout-gpios=io.DOUT avdd-supply=5000000
		readings 0 in_voltage0_raw
		;;
	srf04)
		mcs85ctl bind device devantech,srf04 trig-gpios=io.TRIG echo-gpios=io.ECHO
		readings 0 in_distance_raw
		;;
	dht*)
		# The driver keeps a reading for two seconds.
		mcs85ctl bind device dht11 gpios=io.DATA
		readings 2.1 in_humidityrelative_input in_temp_input
		;;
	esac
}

if [ "$1" = --program ]; then
	program "$2" >"$2.got"
	exit
fi

for name; do
	mcs85ctl create io 8155 --line PA0=SCL --line PA1=SDA --line PA2=DATA --line PA3=DOUT \
		--line PA4=TRIG --line PA5=ECHO --line PB0=SCK --line PB1=MOSI --line PB2=MISO --line PB3=CS
	tracer=
	case $name in
	i2c | spi?)
		mcs85ctl trace io --vcd "$name.vcd" &
		tracer=$!
		until grep -qs '^.enddefinitions' "$name.vcd"; do sleep 0.01; done
		;;
	esac
	status=0
	mcs85ctl answer io "$name.dialogue" -- sh "$0" --program "$name" >"$name.sensed" || status=$?
	echo $status >"$name.status"
	[ -z "$tracer" ] || { kill "$tracer" && wait "$tracer"; }
	mcs85ctl unbind device || :
	mcs85ctl destroy io
done
