#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Runs as root in the Debian guest: install the product each way, use it as a
# member of the group and as a stranger, and remove it. Each step needs the last.
# The guest boots three times, and the argument says which time this is.

# shellcheck source=selftests/lib/tap.sh
. /mnt/tap.sh

PINS=/dev/mcs85/i8155-0.pins
export DEBIAN_FRONTEND=noninteractive

member()
{
	runuser -u member -- "$@"
}

stranger()
{
	runuser -u stranger -- "$@"
}

# get_line USER GPIOCHIP LINE, in the spelling of the installed gpiod
get_line()
{
	if gpioget --version | grep -q ' v1\.'; then
		"$1" gpioget "$2" "$3"
	else
		"$1" gpioget --numeric -c "$2" "$3"
	fi
}

# count_rises N: wait as a member for N rising edges of TIMER OUT.
count_rises()
{
	if gpiomon --version | grep -q ' v1\.'; then
		member timeout 60 gpiomon -r -n "$1" $PINS 23
	else
		member timeout 60 gpiomon -e rising -n "$1" -c $PINS 23
	fi | wc -l
}

setup()
{
	cd /tmp || exit
}

the_packages_install_and_dkms_builds_the_module()
{
	apt-get -y install /mnt/mcs85-dkms_*.deb /mnt/mcs85-tools_*.deb
	apt-get -y install /mnt/libmcs85-1_*.deb /mnt/libmcs85-dev_*.deb /mnt/python3-mcs85_*.deb
	expect_in "$(dkms status mcs85)" "$(uname -r), x86_64: installed"
	expect_in "$(modinfo -n mcs85)" /updates/dkms/
	grep -q mcs85_get "/var/lib/dkms/mcs85/kernel-$(uname -r)-x86_64/module/Module.symvers"
	expect_eq "$(command -v mcs85ctl)" /usr/bin/mcs85ctl
	ls /usr/share/man/man1/mcs85ctl.1.gz /usr/share/bash-completion/completions/mcs85ctl
}

make_install_works_from_a_clone()
{
	member git -c advice.detachedHead=false clone -q /mnt/mcs85.bundle clone
	member make -C clone -j2
	make -C clone install
	expect_eq "$(modinfo -n mcs85)" "/lib/modules/$(uname -r)/updates/mcs85.ko"
	expect_eq "$(command -v mcs85ctl)" /usr/local/bin/mcs85ctl
	# What is installed must not lean on the clone.
	mv clone /var/moved
}

udev_opens_the_chips_to_the_group()
{
	usermod -aG mcs85 member
	modprobe mcs85
	udevadm settle
	for node in /dev/mcs85/i8155-0 /dev/mcs85/i8355-0 $PINS /dev/mcs85/i8355-0.pins; do
		expect_eq "$(stat -Lc '%a %U %G' "$node")" "660 root mcs85"
	done
}

links_follow_run_time_chips_and_survive_a_trigger()
{
	mcs85ctl create lab 8155 --gpio both
	for action in none add change; do
		[ $action = none ] || udevadm trigger --action=$action --subsystem-match=gpio
		udevadm settle
		expect_in "$(gpiodetect)" "$(basename "$(readlink /dev/mcs85/lab.pins)") [lab]"
		expect_in "$(gpiodetect)" "$(basename "$(readlink /dev/mcs85/lab.cpu)") [lab-cpu]"
	done
	mcs85ctl destroy lab
	udevadm settle
	expect_eq "$(find /dev/mcs85 -name 'lab*')" ""
}

a_member_uses_memory_ports_and_interrupts()
{
	printf hello | member dd of=/dev/mcs85/i8155-0 status=none
	expect_eq "$(member head -c 5 /dev/mcs85/i8155-0)" hello
	printf 'out i8155-0 %s\n' 'timer-lo 5EH' 'timer-hi 42H' 'cmd C3H' 'pa 2' | member mcs85ctl script -
	expect_eq "$(get_line member $PINS 0)$(get_line member $PINS 1)" 01
	expect_eq "$(count_rises 5)" 5
}

a_member_runs_8085_code()
{
	# MVI A,01H; OUT 20H; MVI A,5AH; OUT 21H; JMP $
	printf '\076\001\323\040\076\132\323\041\303\010\000' >port.bin
	member mcs85run --clocks 1000 port.bin
	expect_eq "$(member mcs85ctl sense i8155-0 PA)" 0x5a
}

a_c_program_needs_only_the_installed_header()
{
	member gcc -x c -o info - <<-END
		#include <stdio.h>
		#include <sys/ioctl.h>
		#include <mcs85.h>
		int main(void)
		{
			struct mcs85_info info;
			return ioctl(0, MCS85_IOC_INFO, &info) || puts(info.name) < 0;
		}
	END
	expect_eq "$(member sh -c './info </dev/mcs85/i8355-0')" i8355-0
}

# A stranger has only local boards; root makes chips in the kernel.
c_cxx_and_pytest_use_the_installed_library()
{
	examples=$(dirname "$(command -v mcs85ctl)")/../share/doc/mcs85/examples
	rm -rf own
	stranger mkdir own
	cd own
	stranger cp "$examples/first.c" "$examples/first.cc" "$examples/test_first.py" .
	# shellcheck disable=SC2046 # lists of flags
	stranger gcc first.c $(pkg-config --cflags --libs libmcs85) -o from-c
	# shellcheck disable=SC2046
	stranger g++ first.cc $(pkg-config --cflags --libs libmcs85) -o from-cxx
	expect_in "$(ldd from-c)" "libmcs85.so.1 => /"

	expect_in "$(stranger ./from-c --local)" "rises every 1000000 ns"
	expect_in "$(./from-c)" "rises every 1000000 ns"
	expect_eq "$(stranger ./from-cxx --local)" "PB reads 0xf0"
	expect_eq "$(./from-cxx)" "PB reads 0xf0"
	expect_in "$(stranger pytest-3 -q)" "3 passed"
	expect_in "$(pytest-3 -q --mcs85=kernel)" "3 passed"
	expect_eq "$(cd /sys/class/mcs85 && echo *)" "i8155-0 i8355-0"
}

a_stranger_is_refused_and_told_why()
{
	expect_error 1 "group" stranger mcs85ctl in i8155-0 pa
	expect_error 1 "Permission denied" stranger cat /dev/mcs85/i8155-0
	expect_error 1 "Permission denied" get_line stranger $PINS 0
}

a_board_file_is_enabled()
{
	install -D -m 644 "$(dirname "$(command -v mcs85ctl)")/../share/doc/mcs85/examples/raspberry-pi.board" \
		/etc/mcs85/my-pi.board
	systemctl enable mcs85@my-pi
	expect_error 1 "no chip named" mcs85ctl show pi
}

the_board_is_up_after_a_reboot_and_goes_with_its_unit()
{
	wait_for systemctl -q is-active mcs85@my-pi
	member mcs85ctl drive pi GPIO4 0
	expect_eq "$(get_line member /dev/mcs85/pi.pins 4)" 0
	systemctl disable --now mcs85@my-pi
	expect_error 1 "no chip named" mcs85ctl show pi
	# For the removal to stop
	systemctl start mcs85@my-pi
}

expect_nothing_left()
{
	expect_eq "$(systemctl list-units --no-legend 'mcs85@*')" ""
	test ! -e /sys/class/mcs85/pi
	rmmod mcs85
	rm -r /etc/mcs85
	expect_error 1 "not found" modprobe mcs85
	expect_eq "$(find /usr /etc -xdev -name '*mcs85*')" ""
	groupdel mcs85
}

purging_leaves_nothing()
{
	apt-get -y purge mcs85-dkms mcs85-tools libmcs85-1 libmcs85-dev python3-mcs85
	expect_nothing_left
}

make_uninstall_leaves_nothing()
{
	make -C /var/moved uninstall
	expect_nothing_left
}

USES="udev_opens_the_chips_to_the_group links_follow_run_time_chips_and_survive_a_trigger
	a_member_uses_memory_ports_and_interrupts a_member_runs_8085_code
	a_c_program_needs_only_the_installed_header c_cxx_and_pytest_use_the_installed_library
	a_stranger_is_refused_and_told_why a_board_file_is_enabled"
AFTER_REBOOT=the_board_is_up_after_a_reboot_and_goes_with_its_unit

# mcs85-vm's kernel arguments leave the second CPU for the guest to start.
echo 1 >/sys/devices/system/cpu/cpu1/online

# shellcheck disable=SC2086 # a list of names
case $1 in
1)
	useradd -m member
	useradd -m stranger
	tap_run the_packages_install_and_dkms_builds_the_module $USES
	;;
2) tap_run $AFTER_REBOOT purging_leaves_nothing make_install_works_from_a_clone $USES ;;
3) tap_run $AFTER_REBOOT make_uninstall_leaves_nothing ;;
esac
