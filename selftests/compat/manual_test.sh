#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The released manual's commands and examples, on today's module on the kernel $KERNEL. In
# "rebuilt" all else is today's too. "binary" has the released tools, and examples that were
# compiled with the released headers, which load today's shared library.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
. "$ROOT/selftests/compat/release.sh"

: "${KERNEL:=6.12}"

# build_examples DIRECTORY SOURCE-TREE LIBRARY-DIRECTORY: as the manual does.
build_examples()
(
	local flags=(-I"$2/uapi" -I"$2/tools/lib" -L"$3" -Werror=implicit-function-declaration)

	cd "$1/docs/examples"
	cc "${flags[@]}" timer.c -o timer
	cc "${flags[@]}" first.c -lmcs85 -o first
	c++ "${flags[@]}" first.cc -lmcs85 -o first-cxx
	cc "${flags[@]}" five-chip.c -lmcs85 -lx86emu -o five-chip
	nasm five-chip.nasm -o five-chip.rom
	cc -I"$2/core" embed.c "$2"/core/i*.c -o embed
)

# A driver has to be built again for each version of the module.
build_driver()
{
	local name=${KERNEL//[^A-Za-z0-9.]/_} kdir

	kdir=$("$ROOT/scripts/kernel" "$KERNEL" | sed -n 2p)
	quietly "$ROOT/scripts/build-module" "$kdir" "$name"
	mkdir driver
	cp "$RELEASED/selftests/modules/mcs85_example.c" "$ROOT"/{driver/mcs85-consumer.h,uapi/mcs85.h} driver
	cp "$BUILD/module/$name/Module.symvers" mcs85.symvers
	echo 'obj-m := mcs85_example.o' >driver/Kbuild
	quietly fresh_make -C "$kdir" M="$PWD/driver" KCFLAGS="-I$PWD/driver" \
		KBUILD_EXTRA_SYMBOLS="$PWD/mcs85.symvers" modules
}

build_both
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

copy_manual rebuilt "${ALL_BREAKS[@]}"
build_examples rebuilt "$ROOT" "$BUILD/lib"
copy_manual binary "${MODULE_BREAKS[@]}"
build_examples binary "$RELEASED" "$RELEASED/build/lib"
cp -r "$RELEASED/build/bin" binary
build_driver

# manual.awk says how that release's pages are to be read.
"$ROOT/tools/mcs85-vm" --kernel "$KERNEL" --timeout 2400 -f rebuilt -f binary -f driver/mcs85_example.ko \
	-f "$RELEASED/selftests/ctl/manual.awk" -f "$ROOT/selftests/lib/tap.sh" \
	-f "$ROOT/selftests/compat/guest.sh" sh guest.sh
