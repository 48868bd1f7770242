# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The guest's file system: each function adds one thing to the directory $GUEST.

add_base()
{
	local tool

	mkdir -p "$GUEST"/{bin,dev,etc/mcs85-vm,opt,proc,sys,tmp,usr/{bin,libexec,local/bin},work}
	chmod 1777 "$GUEST/tmp"
	ln -s bin "$GUEST/sbin"
	printf '%s\n' root:x:0:0::/work:/bin/sh nobody:x:65534:65534::/tmp:/bin/sh >"$GUEST/etc/passwd"
	printf '%s\n' root:x:0: nogroup:x:65534: >"$GUEST/etc/group"

	cp "$ROOT/tools/vm/guest/init" "$GUEST"
	cp "$BUILD/vm/agent" "$GUEST/usr/libexec"
	cp "$BUILD/vm/links" "$GUEST/usr/bin/udevadm"
	cp "$BUILD"/bin/* "$GUEST/usr/local/bin"
	cp "$(command -v busybox)" "$GUEST/bin"
	ln -s busybox "$GUEST/bin/sh"
	# The kselftest runner wants this timeout, not busybox's; scripts want env here.
	cp "$(command -v timeout)" "$GUEST/usr/bin"
	ln -s /bin/busybox "$GUEST/usr/bin/env"

	for tool in gpio{detect,find,get,info,mon,notify,set}; do
		! have "$tool" || cp "$(command -v "$tool")" "$GUEST/usr/bin"
	done
}

add_both_gpiods()
{
	local generation dir

	for generation in 1 2; do
		dir=$("$ROOT/scripts/gpiod" $generation)
		cp -r "$dir" "$GUEST/opt/gpiod$generation"
	done
}

# The caller's terminal type and character set, and some types for tests to use.
add_terminal()
{
	local term=vt100 lang=C name entry

	for name in vt100 linux xterm xterm-256color "${TERM:-vt100}"; do
		for entry in {~/.terminfo,{/etc,/lib,/usr/share}/terminfo}/"${name::1}/$name"; do
			[[ -f $entry ]] || continue
			install -Dm644 "$entry" "$GUEST/usr/share/terminfo/${name::1}/$name"
			term=$name
			break
		done
	done
	if [[ -d /usr/lib/locale/C.utf8 ]]; then
		cp -r --parents /usr/lib/locale/C.utf8 "$GUEST"
		[[ $(locale charmap 2>/dev/null) != UTF-8 ]] || lang=C.UTF-8
	fi
	echo "$term $lang" >"$GUEST/etc/mcs85-vm/locale"
}

# add_libraries: the host's shared libraries, for every program added so far.
add_libraries()
{
	local libraries

	mapfile -t libraries < <(find "$GUEST" -type f -perm -u+x ! -name '*.sh' -print0 |
		xargs -0 ldd 2>/dev/null | grep $'^\t.*(0x' | grep -o '/[^ ]*' | sort -u)
	# The C library opens this one by itself, to cancel a thread.
	libraries+=("$(cc -print-file-name=libgcc_s.so.1 | xargs -d '\n' realpath -s)")
	cp -Lf --parents "${libraries[@]}" "$GUEST"
}

# add_module FILE: a module, and all that it depends on.
add_module()
{
	local name=${1##*/} dependency
	local target=$GUEST_MODULES/${name%.ko*}.ko

	[[ ! -e $target ]] || return 0
	case $1 in
	*.xz)	xz -dc "$1" ;;
	*.zst)	zstd -dc "$1" ;;
	*.gz)	gzip -dc "$1" ;;
	*)	cat "$1" ;;
	esac >"$target"
	for dependency in $(modinfo -F depends "$target" | tr , ' '); do
		[[ $dependency == mcs85 ]] || add_kernel_module "$dependency"
	done
}

# add_kernel_module NAME: fails if the kernel has no such file.
add_kernel_module()
{
	local file

	file=$(grep -Em1 "/${1//[-_]/[-_]}\.ko(\.[a-z]+)?$" <<<"$KERNEL_MODULES") && add_module "$file"
}

# add_modules KERNEL-DIRECTORY "NAME..." OUR-FILE...
add_modules()
{
	local release file name

	release=$(modinfo -F vermagic "$3")
	release=${release%% *}
	GUEST_MODULES=$GUEST/lib/modules/$release
	KERNEL_MODULES=$(find "$1/" -name '*.ko*')
	mkdir -p "$GUEST_MODULES"

	for file in "${@:3}"; do
		add_module "$file"
	done
	# Each of these may be built in, or not built at all.
	for name in virtio_pci virtio_console configfs evdev gpio-keys gpio-sim leds-gpio; do
		add_kernel_module $name || true
	done
	for name in $2; do
		add_kernel_module "$name" || die "this kernel has no module '$name'"
	done

	touch "$GUEST_MODULES"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$GUEST" "$release"
}

# pack_image FILE
pack_image()
{
	chmod -R a+rX "$GUEST"
	(cd "$GUEST" && find . -print0 | cpio --quiet -o -0 -H newc -R 0:0) >"$1"
}
