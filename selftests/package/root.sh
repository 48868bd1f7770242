# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A disk image of the host's Debian release, with systemd, udev, a kernel and its
# headers, and none of mcs85. It is made once and kept in the cache.

ROOT_PACKAGES=linux-image-amd64,linux-headers-amd64,initramfs-tools,systemd-sysv,udev,kmod,dkms
ROOT_PACKAGES+=,gcc,make,libc6-dev,libedit-dev,libncurses-dev,lowdown,git,gpiod,g++,pkgconf,python3-pytest

fill_root()
{
	local dir=$1

	note "making a Debian root for the guest; this takes a few minutes, once"
	archive_sources "$(host_suite)" >"$dir/sources.list"
	# shellcheck disable=SC2016 # mmdebstrap gives each hook the root as $1
	quietly mmdebstrap --variant=minbase --include="$ROOT_PACKAGES" \
		--aptopt='Acquire::Retries "3"' \
		--customize-hook='echo "/dev/vdb /mnt ext4 defaults 0 0" >"$1/etc/fstab"' \
		"$(host_suite)" "$dir/root.tar" "$dir/sources.list"

	# shellcheck disable=SC2016
	quietly fakeroot sh -ec 'cd "$1"; mkdir root; tar -C root -xf root.tar
		cp root/boot/vmlinuz-* vmlinuz; cp root/boot/initrd.img-* initrd
		mke2fs -t ext4 -d root root.img 4G' sh "$dir"
	rm -rf "$dir"/root{,.tar}
}

# Print a directory that has vmlinuz, initrd and root.img.
debian_root()
{
	cached debian-root "$(host_suite) $ROOT_PACKAGES" fill_root
}
