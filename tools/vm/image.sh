# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The guest's file system: each function adds one thing to the directory $GUEST.
#
# Our programs come from $GUEST_PROGRAMS. Others are the host's own, unless the guest has
# another architecture: they are then in the root directory of $TOOLCHAIN.

# guest_program NAME: print its path, or fail.
guest_program()
{
	local tree=$TOOLCHAIN/root

	if [[ $TOOLCHAIN ]]; then
		PATH=$tree/usr/bin:$tree/bin type -P "$1"
	else
		type -P "$1"
	fi
}

# add_boot_files MODULE...: all that init needs up to the snapshot, and nothing that
# changes with our own module or tools. Each MODULE may be built in, or not built at all.
add_boot_files()
{
	local GUEST_MODULES=$GUEST/boot name

	mkdir -p "$GUEST"/{bin,boot,dev,etc,proc,sys}
	cp "$ROOT/tools/vm/guest/init" "$GUEST"
	cp "$(guest_program busybox)" "$GUEST/bin"
	ln -s busybox "$GUEST/bin/sh"
	ln -s bin "$GUEST/sbin"
	add_libraries

	touch "$GUEST_MODULES/modules.order"
	for name; do
		add_kernel_module "$name" || true
	done

	# The same contents must make the same archive, whose digest names the snapshot.
	chmod -R u=rwX,go=rX,g-s "$GUEST"
	find "$GUEST" -exec touch -h -d @0 {} +
}

add_base()
{
	local tool

	mkdir -p "$GUEST"/{etc/mcs85-vm,opt,tmp,usr/{bin,libexec,local/{bin,lib}},work}
	chmod 1777 "$GUEST/tmp"
	printf '%s\n' root:x:0:0::/work:/bin/sh nobody:x:65534:65534::/tmp:/bin/sh >"$GUEST/etc/passwd"
	printf '%s\n' root:x:0: nogroup:x:65534: >"$GUEST/etc/group"

	cp "$ROOT/tools/vm/guest/run.sh" "$GUEST_PROGRAMS/vm/agent" "$GUEST/usr/libexec"
	cp "$GUEST_PROGRAMS/vm/links" "$GUEST/usr/bin/udevadm"
	cp "$GUEST_PROGRAMS"/bin/mcs85{ctl,run} "$GUEST/usr/local/bin"
	cp "$GUEST_PROGRAMS/lib/libmcs85.so.1" "$GUEST/usr/local/lib"
	# The kselftest runner wants this timeout, not busybox's; scripts want env here.
	cp "$(guest_program timeout)" "$GUEST/usr/bin"
	ln -s /bin/busybox "$GUEST/usr/bin/env"

	for tool in gpio{detect,find,get,info,mon,notify,set}; do
		! tool=$(guest_program "$tool") || cp "$tool" "$GUEST/usr/bin"
	done
}

# claim_name NAME: stop unless it is still free in /work.
claim_name()
{
	[[ ! -e $GUEST/work/$1 ]] || die "two files for the guest are named '$1'"
}

# add_both_gpiods ARCH
add_both_gpiods()
{
	local generation dir

	for generation in 1 2; do
		dir=$("$ROOT/scripts/gpiod" $generation "$1")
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

# The C library's iconv() loads this, when the tools read a file in UTF-16.
add_utf16()
{
	local tree=${TOOLCHAIN:+$TOOLCHAIN/root} dir=/usr/lib/aarch64-linux-gnu/gconv

	[[ $tree ]] || dir=$(realpath -m "$(cc -print-file-name=gconv)")
	[[ ! -e $tree$dir/UTF-16.so ]] || install -D -t "$GUEST$dir" "$tree$dir"/{gconv-modules,UTF-16.so}
}

# The programs and shared objects added so far. A plug-in need not be executable.
elf_files()
{
	local file magic

	while LC_ALL=C IFS= read -rd '' file; do
		LC_ALL=C read -rd '' -n 4 magic <"$file" || continue
		[[ $magic != $'\x7fELF' ]] || printf '%s\0' "$file"
	done < <(find "$GUEST" -type f ! -name '*.ko' ! -name '*.o' -print0)
}

# add_host_libraries [NAME...]
add_host_libraries()
{
	local libraries library directories=()

	# ldd prints "NAME => PATH (ADDRESS)", but only "PATH (ADDRESS)" for the loader.
	mapfile -t libraries < <(elf_files | xargs -0 ldd 2>/dev/null |
		sed -En 's|^\t(.* => )?(/.*) \(0x[0-9a-f]+\)$|\2|p' | sort -u)
	for library; do
		libraries+=("$(realpath -s "$(cc -print-file-name="$library")")")
	done
	for library in "${libraries[@]}"; do
		[[ $library != "$GUEST"/* ]] || continue
		cp -Lf --parents "$library" "$GUEST"
		directories+=("${library%/*}")
	done
	((${#directories[@]})) || return 0

	# The host may have found them through its ld.so.conf or LD_LIBRARY_PATH.
	printf '%s\n' /usr/local/lib "${directories[@]}" >"$GUEST/etc/ld.so.conf"
	! have ldconfig || quietly ldconfig -r "$GUEST" -X
}

# add_foreign_libraries [NAME...]: the host's ldd and ldconfig cannot read these files, so
# all go in /lib, where the loader looks by itself. Each round adds what the last one needs.
add_foreign_libraries()
{
	local name file added=true

	mkdir -p "$GUEST/lib"
	ln -s /usr/local/lib/libmcs85.so.1 "$GUEST/lib"
	while $added; do
		added=false
		for name in "$@" $(elf_files | xargs -0 readelf -d 2>/dev/null |
				   sed -n 's/.*(NEEDED).*\[\([^/]*\)\]$/\1/p' | sort -u); do
			for file in "$TOOLCHAIN"/root{,/usr}/lib/aarch64-linux-gnu/"$name"; do
				[[ -e $file && ! -e $GUEST/lib/$name ]] || continue
				cp "$file" "$GUEST/lib"
				added=true
			done
		done
	done
}

# add_libraries [NAME...]: these shared libraries, and those of all elf_files.
# shellcheck disable=SC2120 # mcs85-vm passes one
add_libraries()
{
	if [[ $TOOLCHAIN ]]; then
		add_foreign_libraries "$@"
	else
		add_host_libraries "$@"
	fi
}

# add_module FILE: a module, and all that it depends on. modules.order lists them in an
# order in which they load.
add_module()
{
	local name=${1##*/} dependency
	local target=$GUEST_MODULES/${name%.ko*}.ko

	[[ ! -e $target ]] || return 0
	case $1 in
	*.xz)	require xz:xz-utils; xz -dc "$1" ;;
	*.zst)	require zstd; zstd -dc "$1" ;;
	*.gz)	gzip -dc "$1" ;;
	*)	cat "$1" ;;
	esac >"$target"
	for dependency in $(modinfo -F depends "$target" | tr , ' '); do
		[[ -e $GUEST_MODULES/$dependency.ko ]] || add_kernel_module "$dependency"
	done
	echo "${target##*/}" >>"$GUEST_MODULES/modules.order"
}

# add_kernel_module NAME: fails if it is not among the files in $KERNEL_MODULES.
add_kernel_module()
{
	local file

	file=$(grep -Em1 "/${1//[-_]/[-_]}\.ko(\.[a-z]+)?$" <<<"$KERNEL_MODULES") && add_module "$file"
}

# add_modules "NAME..." OUR-FILE...
add_modules()
{
	local release file name GUEST_MODULES

	release=$(modinfo -F vermagic "$2")
	release=${release%% *}
	GUEST_MODULES=$GUEST/lib/modules/$release
	mkdir -p "$GUEST_MODULES"

	for file in "${@:2}"; do
		add_module "$file"
		# The kernel reads none of that, and it is nearly all of the file.
		"${TOOLCHAIN:+aarch64-linux-gnu-}strip" --strip-debug "$GUEST_MODULES/${file##*/}"
	done
	# Each of these may be built in, or not built at all.
	for name in evdev gpio-keys gpio-sim leds-gpio; do
		add_kernel_module $name || true
	done
	for name in $1; do
		[[ -e $GUEST_MODULES/$name.ko ]] || add_kernel_module "$name" || kernel_has "$name" ||
			die "this kernel has no module '$name'"
	done

	touch "$GUEST_MODULES"/modules.{builtin,builtin.modinfo}
	depmod -b "$GUEST" "$release"
}

# pack_image FILE
pack_image()
{
	chmod -R a+rX "$GUEST"
	(cd "$GUEST" && find . -print0 | LC_ALL=C sort -z |
		cpio --quiet -o -0 -H newc -R 0:0 --reproducible -C 65536) >"$1"
}
