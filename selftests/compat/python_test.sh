#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The released manual's Python, on today's package, library and module.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"
. "$ROOT/selftests/compat/release.sh"
. "$ROOT/selftests/python/pytest.sh"

# One doctest for the page, and the three tests of the example.
run_page_and_example()
{
	PYTHONPATH=$1 "${PYTEST[@]}" -q --mcs85=local --doctest-glob=python.md \
		manual/docs/{python.md,examples/test_first.py} | tee out
	grep -q '^4 passed' out
}

the_page_and_its_example_pass_on_todays_package()
{
	copy_manual manual "${ALL_BREAKS[@]}"
	run_page_and_example "$BUILD/python"
}

# That package has the released header's structures and calls written into it.
they_pass_on_the_released_package_with_todays_library()
{
	copy_manual manual "${MODULE_BREAKS[@]}"
	cp -r "$RELEASED/build/python" .
	ln -sf "$BUILD/lib/libmcs85.so.1" python/mcs85
	run_page_and_example python
}

the_tests_of_gpio_programs_pass_on_todays_module()
{
	local libgpiod program

	libgpiod=$("$ROOT/scripts/libgpiod-source")
	copy_manual manual "${ALL_BREAKS[@]}"
	cd manual/docs/examples/gpio
	for program in button encoder uart; do
		cc -O2 -I"$libgpiod/source/include" -o $program $program.c "$libgpiod/libgpiod.a"
	done
	PATH=$PWD:$PATH pytest_tap vm --kernel "${KERNEL:-6.12}" --host --icount "${PYTEST[@]}" --mcs85=kernel
}

before_tests build_both
tap_run the_page_and_its_example_pass_on_todays_package \
	they_pass_on_the_released_package_with_todays_library \
	the_tests_of_gpio_programs_pass_on_todays_module
