#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Our files under the real udev and DKMS, which are unpacked in the cache, not installed.
# shellcheck disable=SC2016 # the guest expands its own commands

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"
. "$ROOT/scripts/archive.sh"

fill_system()
{
	use_archive bookworm
	unpack "$1" dkms udev
}

udev_keeps_our_group_after_a_later_rule_for_all_gpiochips()
{
	mkdir rules
	cp "$ROOT/udev/70-mcs85.rules" rules
	# As Raspberry Pi OS has it, but with a mode that shows the rule to have run.
	echo 'SUBSYSTEM=="gpio", GROUP="gpio", MODE="0664"' >rules/99-com.rules
	printf '%s\n' root:x:0: mcs85:x:85: gpio:x:86: >group
	SYSTEMD_IGNORE_CHROOT=1 PATH=$SYSTEM/bin:$PATH vm --host sh -ec '
		mount --bind group /etc/group
		mkdir /run/udev
		cp -r rules /run/udev/rules.d
		ln -s "$0" /run/udev/systemd-udevd
		/run/udev/systemd-udevd --daemon
		mcs85ctl create lab 8155 --gpio both
		"$0" settle
		stat -Lc "%G %a" /dev/mcs85/lab /dev/mcs85/lab.pins /dev/mcs85/lab.cpu /dev/mcs85-control
		mcs85ctl destroy lab
		"$0" settle
		find /dev/mcs85 -name "lab*"' "$SYSTEM/bin/udevadm" >out
	expect_eq "$(xargs <out)" 'mcs85 660 mcs85 664 mcs85 664 root 600'
}

# dkms RELEASE HEADERS ARGUMENT...: for a kernel that is only in the current directory.
#
# With the suffix no real kernel's sign-file is found, so DKMS makes no key in /var/lib.
dkms()
{
	local root=()

	((EUID == 0)) || root=(unshare --map-root-user)
	mkdir -p "modules/$1.test"
	ln -sfT "$2" "modules/$1.test/build"
	"${root[@]}" "$SYSTEM/usr/sbin/dkms" "${@:3}" -k "$1.test" -a x86_64 --kernelsourcedir "$2" \
		--dkmstree "$PWD/tree" --sourcetree "$PWD" --installtree "$PWD/modules"
}

# The package's own settings, around a module that is quick to build.
make_dkms_source()
{
	mkdir -p tree mcs85-1/scripts
	sed 's/#MODULE_VERSION#/1/' "$ROOT/debian/mcs85-dkms.dkms" >mcs85-1/dkms.conf
	cp "$ROOT/scripts/dkms-post-build" mcs85-1/scripts
	echo 'obj-m := mcs85.o' >mcs85-1/Kbuild
	cat >mcs85-1/mcs85.c <<-END
		#include <linux/module.h>
		int mcs85_symbol;
		EXPORT_SYMBOL_GPL(mcs85_symbol);
		MODULE_LICENSE("GPL");
	END
}

# Installing our package runs "build", and takes 77 for "skipped". Installing a kernel
# runs "autoinstall", and needs 0.
expect_skipped()
{
	expect_error 77 BUILD_EXCLUSIVE dkms "$1" "$2" build mcs85/1
	dkms "$1" "$2" autoinstall
}

dkms_skips_only_the_kernels_that_cannot_have_the_module()
{
	local kdir release

	kdir=$("$ROOT/scripts/kernel" 6.12 | sed -n 2p)
	make_dkms_source
	mkdir -p no-gpio/include unbuildable/include
	grep -v GPIO "$kdir/.config" >no-gpio/.config
	cp "$kdir/.config" unbuildable

	dkms 6.12.1-amd64 "$kdir" build mcs85/1
	grep -q mcs85_symbol tree/mcs85/1/6.12.1-amd64.test/x86_64/module/Module.symvers

	expect_skipped 6.12.1-cloud-amd64 "$PWD/no-gpio"
	for release in 5.15.0-1-generic 6.0.1 6.2.0-39-generic 6.4.16; do
		expect_skipped $release "$PWD/unbuildable"
	done
	for release in 6.1.0-50-amd64 6.5.0 6.20-amd64 7.3.8+deb13-amd64 10.0.1; do
		expect_error 11 "Bad return status" dkms $release "$PWD/unbuildable" autoinstall
	done
}

# The names are Debian's, whose 6.1.0-18 is 6.1.76.
dkms_skips_6_1_before_6_1_79_whatever_its_name()
{
	local kdir patch

	kdir=$("$ROOT/scripts/kernel" 6.12 | sed -n 2p)
	make_dkms_source
	for patch in 0 76 78 79; do
		mkdir -p $patch/include/generated/uapi/linux
		cp "$kdir/.config" $patch
		echo "#define LINUX_VERSION_CODE $((0x060100 + patch))" >$patch/include/generated/uapi/linux/version.h
	done
	expect_skipped 6.1.0-1-amd64 "$PWD/0"
	expect_skipped 6.1.0-18-amd64 "$PWD/76"
	expect_skipped 6.1.78 "$PWD/78"
	expect_error 11 "Bad return status" dkms 6.1.0-19-amd64 "$PWD/79" autoinstall
}

SYSTEM=$(set -e; cached system 1 fill_system) || exit
tap_run udev_keeps_our_group_after_a_later_rule_for_all_gpiochips \
	dkms_skips_only_the_kernels_that_cannot_have_the_module dkms_skips_6_1_before_6_1_79_whatever_its_name
