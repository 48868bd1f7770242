#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# --host on the kernel 'latest', which has less in it than a distribution's. And the drivers that
# need a device to answer them, on the newest kernel and the oldest.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

a_host_run_needs_no_tcp_ip()
{
	vm -k latest --host sh -ec 'test ! -e /proc/net/tcp; mcs85ctl sense i8155-0 PA >levels'
	expect_eq "$(<levels)" 0xff
}

drivers_read_their_devices()
{
	DEVICES_KERNEL=$1 bash "$ROOT/selftests/vm/w1_test.sh"
	DEVICES_KERNEL=$1 bash "$ROOT/selftests/vm/devices_test.sh"
}

drivers_read_their_devices_on_latest()
{
	drivers_read_their_devices latest
}

drivers_read_their_devices_on_6_1()
{
	drivers_read_their_devices 6.1
}

tap_run a_host_run_needs_no_tcp_ip drivers_read_their_devices_on_latest drivers_read_their_devices_on_6_1
