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
SYSTEM_ARGS=(root=/dev/vda rw 'systemd.run="/bin/sh /mnt/start"' systemd.wants=multi-user.target
	     "systemd.default_timeout_start_sec=$TIMEOUT" "systemd.default_device_timeout_sec=$TIMEOUT")

make_payload()
{
	local dir=$WORK/payload

	mkdir "$dir"
	cp "$BUILD"/deb/*.deb "$BUILD/vm/agent" "$ROOT"/selftests/{lib/tap.sh,package/guest.sh} "$dir"
	git -C "$ROOT" bundle create -q "$dir/mcs85.bundle" HEAD
	cat >"$dir/start" <<-'END'
		udevadm settle
		echo >>/mnt/boots
		printf '%s\0' sh /mnt/guest.sh "$(wc -l </mnt/boots)" >/mnt/argv
		status=$(/mnt/agent /dev/vport* /mnt/argv) && echo "status $status" >/dev/ttyS1
		sync
		exec reboot -ff
	END
	chmod -R a+rX "$dir"
	quietly mke2fs -t ext4 -d "$dir" "$WORK/payload.img" 64M
}

boot_once()
{
	local outcome=0 status

	boot $TIMEOUT 300 "$debian/vmlinuz" "${SYSTEM_ARGS[*]}" \
		-accel "$(accelerator "$debian/vmlinuz")" -smp 2 \
		-drive "file=$WORK/root.img,format=raw,if=virtio,cache=unsafe" \
		-drive "file=$WORK/payload.img,format=raw,if=virtio" </dev/null || outcome=$?
	status=$(judge $outcome)
	return "$status"
}

WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT

"$ROOT/scripts/deps" build vm deb package
quietly project_make vm-programs
choose_machine amd64
debian=$(debian_root)
make_payload
cp --sparse=always "$debian/root.img" "$WORK"
ln -s "$debian/initrd" "$WORK/initrd"

# The KVM probe needs mcs85-vm's own guest; after this its answer is in the cache.
"$ROOT/tools/mcs85-vm" true
# The tests of guest.sh's three boots
echo "1..$((9 + 11 + 2))"
for _ in 1 2 3; do
	boot_once
done | awk '/^(not )?ok / { sub(/ok [0-9]+/, "ok " ++count) }
	    !/^(TAP version|1\.\.)/ { print; fflush() }'
