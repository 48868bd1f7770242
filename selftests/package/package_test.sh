#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Boot a real Debian, give it the packages and a git bundle of HEAD on a second
# disk, and pass on the TAP of guest.sh. The cached root is never written to.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
. "$ROOT/scripts/archive.sh"
. "$ROOT/selftests/package/root.sh"
. "$ROOT/tools/vm/qemu.sh"

TIMEOUT=3000
# systemd's own limits are too short for an emulated guest on a busy host.
SYSTEM_ARGS=(root=/dev/vda rw 'systemd.run="/bin/sh /mnt/start"'
	     "systemd.default_timeout_start_sec=$TIMEOUT" "systemd.default_device_timeout_sec=$TIMEOUT")

make_payload()
{
	local dir=$WORK/payload

	mkdir "$dir"
	cp "$BUILD"/deb/*.deb "$BUILD/vm/agent" "$ROOT"/selftests/{lib/tap.sh,package/guest.sh} "$dir"
	git -C "$ROOT" bundle create -q "$dir/mcs85.bundle" HEAD
	printf '%s\0' sh /mnt/guest.sh >"$dir/argv"
	cat >"$dir/start" <<-'END'
		udevadm settle
		status=$(/mnt/agent /dev/vport* /mnt/argv) && echo "status $status" >/dev/ttyS1
		exec reboot -ff
	END
	chmod -R a+rX "$dir"
	quietly mke2fs -t ext4 -d "$dir" "$WORK/payload.img" 64M
}

WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT

"$ROOT/scripts/deps" build vm deb package
quietly fresh_make -C "$ROOT" BUILD="$BUILD" vm-programs
debian=$(debian_root)
make_payload
ln -s "$debian/initrd" "$WORK/initrd"

# The KVM probe needs mcs85-vm's own guest; after this its answer is in the cache.
"$ROOT/tools/mcs85-vm" true
outcome=0
boot $TIMEOUT 300 "$debian/vmlinuz" "${SYSTEM_ARGS[*]}" \
	-accel "$(accelerator "$debian/vmlinuz")" -smp 2 \
	-drive "file=$debian/root.img,format=raw,if=virtio,snapshot=on" \
	-drive "file=$WORK/payload.img,format=raw,if=virtio" || outcome=$?
status=$(judge $outcome)
exit "$status"
