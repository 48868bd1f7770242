# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# Mounts the host's directories, for init. $CONFIG/mounts, which share.sh writes,
# calls the functions here with the host's paths.

OPTIONS=trans=virtio,version=9p2000.L,msize=512000

# What will be the command's root directory.
root=

# The host's whole tree. QEMU is what keeps it read-only, so it can be cached.
host_root()
{
	root=/host
	mkdir /export $root &&
	mount -t 9p -o ro,cache=loose,$OPTIONS host /export &&
	mount -o bind /export $root &&
	mount -o rbind /dev $root/dev &&
	mount -o rbind /proc $root/proc &&
	mount -o rbind /sys $root/sys
}

# private DIRECTORY MODE: an empty one of the guest's own, over the host's.
private()
{
	mount -t tmpfs -o "mode=$2" tmpfs "$root$1"
}

# reveal PATH: an entry of a private directory, read-only, as the host has it.
reveal()
{
	if [ -L "/export$1" ]; then
		cp -P "/export$1" "$root$1"
	elif [ -d "/export$1" ]; then
		mkdir "$root$1" && mount -o bind "/export$1" "$root$1"
	else
		touch "$root$1" && mount -o bind "/export$1" "$root$1"
	fi
}

# ours DIRECTORY: where the command finds our programs and libraries.
ours()
{
	ln /bin/busybox /usr/local/libexec &&
	mkdir -p "$root$1" && mount -o bind /usr/local "$root$1"
}

# share TAG DIRECTORY. With less caching than this, mmap() could not write.
share()
{
	mkdir -p "$root$2" && mount -t 9p -o cache=mmap,$OPTIONS "$1" "$root$2"
}

# again DIRECTORY SECOND-PLACE
again()
{
	mount -o rbind "$1" "$2"
}

# start_in DIRECTORY HOST-NAME
start_in()
{
	cd "$root$1" && hostname "$2" || return
	# A kernel may have no TCP/IP.
	[ ! -e /proc/net/tcp ] || ip link set lo up
}

if ! grep -qw 9p /proc/filesystems; then
	finish "this kernel cannot share files; it needs 9P_FS and NET_9P_VIRTIO"
fi
# shellcheck source=/dev/null
. "$CONFIG/mounts" || finish "the guest could not mount the host's directories"
