#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# libmcs85, the Python package and core/, as programs outside the checkout use them.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"
. "$ROOT/selftests/python/pytest.sh"

STAGE=$(mktemp -d)
trap 'rm -r "$STAGE"' EXIT
PREFIX=$STAGE/opt/chips
STRICT=(-Wall -Wextra -Wpedantic -Werror)
FIRST_OUTPUT=$'PA is 0x5a\nTIMER OUT rises every 1000000 ns'

project_make install-library install-python DESTDIR="$STAGE" PREFIX=/opt/chips >/dev/null

setup()
{
	cp "$ROOT"/docs/examples/{first.c,first.cc,test_first.py,embed.c} .
}

# build COMPILER PKG-CONFIG-OPTION ARGUMENT...
build()
{
	local flags

	read -ra flags < <(PKG_CONFIG_SYSROOT_DIR=$STAGE PKG_CONFIG_LIBDIR=$PREFIX/lib/pkgconfig \
		pkg-config --cflags "$2" --libs libmcs85)
	"$1" "${STRICT[@]}" "${@:3}" "${flags[@]}" -o program
}

declared()
{
	sed -n 's/^[a-z].*[ *]\(mcs85_[a-z_]*\)(.*/\1/p' "$PREFIX/include/libmcs85.h" | sort
}

a_c_program_links_the_shared_library()
{
	build cc --libs -std=gnu99 first.c
	expect_in "$(readelf -d program)" "[libmcs85.so.1]"
	expect_eq "$(LD_LIBRARY_PATH=$PREFIX/lib ./program --local)" "$FIRST_OUTPUT"
}

a_cxx_program_links_it()
{
	build c++ --libs -std=c++11 first.cc
	expect_eq "$(LD_LIBRARY_PATH=$PREFIX/lib ./program --local)" "PB reads 0xf0"
}

a_static_program_can_have_its_own_core_beside_it()
{
	build cc --static -static -Wno-pedantic first.c "$ROOT"/core/*.c
	expect_eq "$(./program --local)" "$FIRST_OUTPUT"
}

both_libraries_export_just_the_headers_calls_and_the_page_has_each()
{
	local page name

	(($(declared | wc -l) > 50))
	expect_eq "$(nm -D --defined-only "$PREFIX/lib/libmcs85.so" |
		awk '$2 != "A" { print $3 }' | sed 's/@@LIBMCS85_[0-9.]*$/ versioned/' | sort)" \
		"$(declared | sed 's/$/ versioned/' | sort)"
	expect_eq "$(nm -g --defined-only "$PREFIX/lib/libmcs85.a" | awk 'NF == 3 { print $3 }' | sort)" \
		"$(declared)"

	page=$(groff -man -Tascii -P-cbou -ww "$PREFIX/share/man/man3/libmcs85.3" 2>warnings)
	expect_eq "$(<warnings)" ""
	for name in $(declared); do
		grep -q "^ *[a-z].*[ *]$name(.*[,;]\$" <<<"$page" || fail "the page lacks $name"
	done
}

the_tools_hold_no_ioctl_of_their_own()
{
	local objects=("$BUILD"/obj/plain/tools/{ctl,run}/*.o)

	((${#objects[@]} > 30))
	expect_eq "$(nm -uA "${objects[@]}" | grep -w 'ioctl\|syscall')" ""
}

pytest_finds_the_installed_fixtures_and_library()
{
	local packages=("$PREFIX"/lib/python3*/site-packages)

	expect_in "$(PYTHONPATH=${packages[0]} "${PYTEST[@]}" -q --mcs85=local)" "3 passed"
}

# The values are those of the datasheet's square wave of 9 clocks: 5 high, and 4 low.
core_alone_builds_into_a_cxx_program()
{
	cp "$ROOT"/core/*.[ch] .
	cc -c -std=c11 "${STRICT[@]}" i*.c
	c++ -std=c++11 "${STRICT[@]}" -x c++ embed.c -x none i*.o -o program
	expect_eq "$(./program)" "$(printf '%s\n' "RAM at 10H holds 85H" "INTR A: port A has 41H" \
		"clock 6: TIMER OUT is 0" "clock 10: TIMER OUT is 1" "clock 15: TIMER OUT is 0")"

	for name in i8155_timer:i8155_timer_out i8155:i8155_init i8355:i8355_init ic:mcs85_ic_init; do
		printf '#include "%s.h"\nauto used = &%s;\nint main() {}\n' "${name%:*}" "${name#*:}" |
			c++ -x c++ - -x none i*.o -o program
	done
}

tap_run a_c_program_links_the_shared_library \
	a_cxx_program_links_it \
	a_static_program_can_have_its_own_core_beside_it \
	both_libraries_export_just_the_headers_calls_and_the_page_has_each \
	the_tools_hold_no_ioctl_of_their_own \
	pytest_finds_the_installed_fixtures_and_library \
	core_alone_builds_into_a_cxx_program
