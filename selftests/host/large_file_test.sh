#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A 32-bit build of the library, with files of over 2 GiB. They are sparse, so this is quick.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

setup()
{
	truncate -s 3G large.vcd
	# shellcheck disable=SC2016 # VCD's keywords start with "$"
	echo '$timescale 1 s $end $var wire 8 ! PA $end $enddefinitions $end #9 b1011010 !' >>large.vcd
}

such_a_file_opens()
{
	expect_in "$(readelf -h "$BUILD/host/play32")" ELF32
	expect_error 1 "line 1: the byte 0x00 is not text" "$BUILD/host/play32" large.vcd
}

what_lies_past_2_gib_is_checked_and_played()
{
	expect_eq "$({ dd bs=1M skip=3072 count=0 status=none; "$BUILD/host/play32" -; } <large.vcd)" 0x5a
}

tap_run such_a_file_opens \
	what_lies_past_2_gib_is_checked_and_played
