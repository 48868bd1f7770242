#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A staged "make install". selftests/package tries a real one, in a guest.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

uninstall_removes_all_that_install_put_there()
{
	local where=(DESTDIR="$PWD/a stage" PREFIX=/opt/chips) prefix="a stage/opt/chips"

	project_make install-tools install-library install-python install-vm "${where[@]}"
	expect_eq "$("$prefix/bin/mcs85-vm" --version)" "mcs85-vm $(<"$ROOT/VERSION")"
	expect_in "$("$prefix/bin/mcs85ctl" --version)" "$(<"$ROOT/VERSION")"
	expect_in "$("$prefix/bin/mcs85run" --version)" "$(<"$ROOT/VERSION")"
	ls "$prefix"/{include/mcs85.h,share/man/man{1/mcs85ctl.1,1/mcs85run.1,1/mcs85-vm.1,4/mcs85.4}} \
		"a stage/etc/udev/rules.d/70-mcs85.rules"
	grep -q "^ExecStart=/opt/chips/bin/mcs85ctl up" "a stage/etc/systemd/system/mcs85@.service"
	expect_no_dead_link "$prefix/share/doc/mcs85"
	project_make uninstall "${where[@]}"
	expect_eq "$(find . ! -type d)" ""
}

# as_user COMMAND...: with no variable set but HOME and PATH. Root becomes nobody, who sees
# the checkout and what is built, wherever they are, in the current directory.
as_user()
{
	local run=(env -i HOME="$PWD/my home" PATH=/usr/bin:/bin "$@")

	mkdir -p 'my home'
	if ((EUID != 0)); then
		ln -sfT "$ROOT" checkout
		ln -sfT "$BUILD" built
		"${run[@]}"
		return
	fi
	mkdir -p checkout built
	chmod a+x ..
	chown nobody 'my home'
	# shellcheck disable=SC2016 # that shell's own arguments
	unshare --mount sh -ec 'mount --bind "$0" checkout; mount --bind "$1" built; shift; exec "$@"' \
		"$ROOT" "$BUILD" setpriv --reuid=nobody --regid=nogroup --clear-groups "${run[@]}"
}

# user_make TARGET: the ~ is as dash and zsh leave it. All is built already, by root perhaps.
user_make()
{
	local build=${BUILD#"$ROOT"/}

	[[ $build != /* ]] || build=$PWD/built
	# shellcheck disable=SC2088
	as_user make -C checkout BUILD="$build" -o tools -o man -o python -o "$build/lib/libmcs85.so.1" \
		PREFIX='~/.local' "$1"
}

an_ordinary_user_installs_the_tools_in_their_home()
{
	local bin="my home/.local/bin"

	project_make tools man
	expect_in "$(user_make install-tools)" 'leaving them out'
	expect_eq "$(echo 'sense i8155-0 PA' | as_user "$bin/mcs85ctl" script --local -)" 0xff
	as_user "$bin/mcs85run" --local --until hlt --clocks 1000 "my home/.local/share/doc/mcs85/examples/leds.hex"
	user_make uninstall
	expect_eq "$(find 'my home' ! -type d)" ''
}

the_python_package_alone_works()
{
	project_make python
	user_make install-python
	expect_eq "$(as_user python3 -c 'import mcs85; print(mcs85.Board(local=True).create("a", 8355).peek(0))')" 255
}

make_without_kernel_headers_points_to_the_demo()
{
	expect_error 2 "make demo" project_make KDIR="$PWD/absent"
}

a_build_directory_with_a_space_is_refused_at_once()
{
	mkdir my
	expect_error 2 "choose a BUILD without spaces" project_make clean BUILD="$PWD/my build"
	ls -d my
}

the_kselftest_config_asks_only_for_what_the_test_kernels_have()
{
	project_make selftests
	expect_eq "$(cat "$BUILD"/selftests/{driver,ctl,run,debug}/config |
		grep -vxFf <(cat "$ROOT"/scripts/kconfig/{common,debug}.config))" ""
	grep -qx CONFIG_GPIO_CDEV=y "$BUILD/selftests/driver/config"
}

tap_run uninstall_removes_all_that_install_put_there an_ordinary_user_installs_the_tools_in_their_home \
	the_python_package_alone_works make_without_kernel_headers_points_to_the_demo \
	a_build_directory_with_a_space_is_refused_at_once \
	the_kselftest_config_asks_only_for_what_the_test_kernels_have
