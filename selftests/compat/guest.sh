#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The guest's half of manual_test.sh. Each test but the last gets "rebuilt" or "binary".

# shellcheck source=selftests/lib/tap.sh
. ./tap.sh

TOP=$PWD

setup()
{
	for chip in /sys/class/mcs85/*/ /sys/kernel/config/mcs85/*/; do
		case $chip in */i8?55-0/) continue ;; esac
		[ ! -d "$chip" ] || mcs85ctl destroy "$(basename "$chip")"
	done
	rmmod mcs85
	modprobe mcs85
	udevadm settle
}

use()
{
	PATH=$TOP/$1/bin:$PATH
	ln -s "$TOP/$1/docs" "$TOP/$1/docs/examples" .
}

# page_shows_real_output TREE PAGE
page_shows_real_output()
{
	use "$1"
	awk -v expected=../expected -f "$TOP/manual.awk" "$TOP/$1/$2" >../page.sh
	sh ../page.sh >../actual </dev/null || :
	diff -u ../expected ../actual
}

scripts_pass_their_checks()
{
	use "$1"
	for script in examples/*.mcs85; do
		mcs85ctl script "$script" >out
		expect_eq "$(wc -l <out)" "$(grep -c '^[a-z].*==' "$script")"
	done
}

programs_work_the_kernels_chips()
{
	use "$1"
	expect_eq "$(examples/first | xargs)" 'PA is 0x5a TIMER OUT rises every 1000000 ns'
	expect_eq "$(examples/first-cxx)" 'PB reads 0xf0'
}

demo_runs_to_its_end()
{
	use "$1"
	sh examples/demo.sh >out
	grep -qx '0 1 0 1 1 0 1 0' out
	expect_in "$(tail -n 1 out)" 'To try it yourself'
}

parameter_is()
{
	[ "$(cat "/sys/module/mcs85_example/parameters/$1")" = "$2" ]
}

the_example_driver_takes_a_byte_and_counts_periods()
{
	mcs85ctl clock i8155-0 external
	insmod "$TOP/mcs85_example.ko" chip=i8155-0
	printf 'drive i8155-0 %s\n' 'PA 0x41' 'STB_A 0' 'STB_A 1' | mcs85ctl script -
	wait_for parameter_is received A
	# Pulses, one in 10 clocks after the clock that loads the count
	printf 'out i8155-0 %s\n' 'timer-lo 10' 'timer-hi 0xc0' 'cmd 0xd4' | mcs85ctl script -
	mcs85ctl tick i8155-0 31
	wait_for parameter_is periods 3
}

# add NAME COMMAND...
add()
{
	name=$(printf %s "$1" | tr -c A-Za-z0-9 _)
	shift
	eval "$name() { $*; }"
	tests="$tests $name"
}

tests=
for tree in rebuilt binary; do
	for page in README docs/boards docs/debugging docs/embedding docs/interfaces docs/labs \
		docs/library docs/mcs85ctl docs/mcs85run; do
		add "${tree}_${page}_shows_real_output" page_shows_real_output $tree $page.md
	done
	for test in scripts_pass_their_checks programs_work_the_kernels_chips demo_runs_to_its_end; do
		add "${tree}_$test" $test $tree
	done
done
# shellcheck disable=SC2086 # a list of names
tap_run $tests the_example_driver_takes_a_byte_and_counts_periods
