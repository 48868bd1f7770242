#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A staged "make install". selftests/package tries a real one, in a guest.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

project_make()
{
	fresh_make -s -C "$ROOT" BUILD="$BUILD" "$@"
}

uninstall_removes_all_that_install_put_there()
{
	local where=(DESTDIR="$PWD/a stage" PREFIX=/opt/chips) prefix="a stage/opt/chips"

	project_make install-tools "${where[@]}"
	expect_in "$("$prefix/bin/mcs85ctl" --version)" "$(<"$ROOT/VERSION")"
	expect_in "$("$prefix/bin/mcs85run" --version)" "$(<"$ROOT/VERSION")"
	ls "$prefix"/{include/mcs85.h,share/man/man{1/mcs85ctl.1,1/mcs85run.1,4/mcs85.4}} \
		"a stage/etc/udev/rules.d/70-mcs85.rules"
	project_make uninstall "${where[@]}"
	expect_eq "$(find . -type f)" ""
}

make_without_kernel_headers_points_to_the_demo()
{
	expect_error 2 "make demo" project_make KDIR="$PWD/absent"
}

tap_run uninstall_removes_all_that_install_put_there make_without_kernel_headers_points_to_the_demo
