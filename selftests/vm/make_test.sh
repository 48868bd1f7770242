#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "make test" and "make cross" in a copy of the project, with faults planted in it.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

COPY=$(mktemp -d)
trap 'rm -rf "$COPY"' EXIT

# copy_make STATUS MAKE-ARGUMENT...: leaves the output in "out".
copy_make()
{
	local status=0

	fresh_make -C "$COPY" BUILD=build "${@:2}" >out 2>&1 || status=$?
	cat out
	expect_eq $status "$1"
}

# make_test_with STATUS TOTALS COMMAND: the one test that runs is COMMAND.
make_test_with()
{
	printf '#!/bin/sh\necho 1..1\n%s\n' "$3" >"$COPY/selftests/driver/planted_test.sh"
	copy_make "$1" test KERNEL=6.12 TESTS=planted
	grep -qx "$2" out
}

plant_trouble()
{
	build_trouble 6.12
	cp trouble.ko "$COPY/selftests/driver"
}

a_passing_test_passes()
{
	make_test_with 0 '1 passed, 0 failed' 'echo ok 1'
}

a_failing_test_fails()
{
	make_test_with 2 '0 passed, 1 failed' 'echo not ok 1; exit 1'
}

a_kernel_warning_fails()
{
	plant_trouble
	make_test_with 2 '0 passed, 2 failed' 'insmod trouble.ko what=warn; echo ok 1'
	grep -q 'trouble was asked for' out
}

a_hung_guest_fails()
{
	plant_trouble
	# With the kernel's own detectors off, only the host can notice.
	MCS85_SILENCE=30 make_test_with 2 '0 passed, 2 failed' \
		'echo 0 >/proc/sys/kernel/watchdog
		 echo 1 >/sys/module/rcupdate/parameters/rcu_cpu_stall_suppress
		 insmod trouble.ko what=hang; echo ok 1'
	grep -q 'the guest hung' out
}

a_64_bit_division_fails_the_cross_build()
{
	cat >"$COPY/driver/planted.c" <<-END
		#include <linux/types.h>
		u64 planted(u64 a, u64 b);
		u64 planted(u64 a, u64 b) { return a / b; }
	END
	echo 'mcs85-y += driver/planted.o' >>"$COPY/Kbuild"
	copy_make 2 cross
	grep -q '__udivdi3.*undefined' out
}

copy_project "$COPY"
# The other test programs would only take time to build.
find "$COPY"/selftests/{debug,driver,host} -name '*_test.c' ! -name abi_test.c -delete

tap_run a_passing_test_passes a_failing_test_fails a_kernel_warning_fails a_hung_guest_fails \
	a_64_bit_division_fails_the_cross_build
