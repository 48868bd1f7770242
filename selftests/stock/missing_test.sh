#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# mcs85ctl bind names a property that is missing, however each kernel's driver fails for it.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/../ctl/common.sh"

each_driver_has_its_missing_property_named() {
	mcs85ctl create ctl-h header
	while read -r missing words; do
		# This kernel does not let us see which line a driver asks for.
		case $(uname -r):$missing in
		6.1.*:*-gpio*) missing=gpios ;;
		esac
		# shellcheck disable=SC2086 # a list of words
		expect_error 1 "$missing" mcs85ctl bind ctl-x $words
	done <<-END
		CHILD/gpios gpio-leds gpios=ctl-h.P0
		b/gpios gpio-leds a/gpios=ctl-h.P0 b/label=b
		CHILD/gpios gpio-keys gpios=ctl-h.P0 linux,code=1
		a/linux,code gpio-keys a/gpios=ctl-h.P0
		gpios rotary-encoder a-gpios=ctl-h.P0
		linux,keymap gpio-matrix-keypad row-gpios=ctl-h.P0 col-gpios=ctl-h.P1
		col-gpios gpio-matrix-keypad row-gpios=ctl-h.P0 linux,keymap=2
		gpios pps-gpio echo-gpios=ctl-h.P0
		scl-gpios i2c-gpio sda-gpios=ctl-h.P0
		sck-gpios spi-gpio mosi-gpios=ctl-h.P0 cs-gpios=ctl-h.P1
		gpios w1-gpio data-gpios=ctl-h.P0
		gpios dht11 data-gpios=ctl-h.P0
		echo-gpios devantech,srf04 trig-gpios=ctl-h.P0
		dout-gpio avia,hx711 sck-gpios=ctl-h.P0 avdd-supply=5000000
	END
	expect_error 2 poll-interval mcs85ctl bind ctl-x gpio-keys-polled a/gpios=ctl-h.P0 a/linux,code=1
}

tap_run each_driver_has_its_missing_property_named
