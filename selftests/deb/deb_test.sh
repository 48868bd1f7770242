#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The packages of "make deb", unpacked. selftests/package installs them in a real Debian.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

unpack()
{
	local name

	for name; do
		dpkg-deb --raw-extract "$BUILD/deb/${name}_"*.deb "$name"
	done
}

lintian_finds_no_error_and_no_warning()
{
	lintian --allow-root --no-cfg --fail-on error,warning "$BUILD"/deb/*.changes
}

each_program_has_its_man_page_in_its_own_package()
{
	unpack mcs85-tools mcs85-vm
	zgrep -q 'leak.*scan' mcs85-vm/usr/share/man/man1/mcs85-vm.1.gz
	expect_eq "$(cd mcs85-tools/usr/share/man/man1 && echo *)" 'mcs85ctl.1.gz mcs85run.1.gz'
}

the_manual_has_no_dead_link()
{
	unpack mcs85-tools
	expect_no_dead_link mcs85-tools/usr/share/doc/mcs85
}

# maintainer_script NAME ACTION: where systemd seems to run. Prints what systemctl is asked.
maintainer_script()
{
	# shellcheck disable=SC2016 # that shell's own arguments
	unshare --map-root-user --mount sh -ec '
		mount -t tmpfs run /run
		mkdir -p /run/systemd/system
		mount --bind sbin /usr/sbin
		PATH=$PWD/sbin:/usr/bin exec "$0" "$1"' "mcs85-tools/DEBIAN/$1" "$2"
}

removal_stops_the_boards_and_an_upgrade_does_not()
{
	local wants=etc/systemd/system/multi-user.target.wants

	unpack mcs85-tools
	mkdir -p sbin $wants
	printf '#!/bin/sh\necho "$*"\n' >sbin/systemctl
	chmod +x sbin/systemctl
	expect_eq "$(maintainer_script prerm upgrade)" ''
	expect_eq "$(maintainer_script prerm remove)" 'stop mcs85@*.service'
	expect_eq "$(maintainer_script postrm remove)" '--system daemon-reload'

	touch $wants/{mcs85@pi,other}.service
	DPKG_ROOT=$PWD maintainer_script postrm purge
	expect_eq "$(ls $wants)" other.service
}

before_tests install_packages lintian
tap_run lintian_finds_no_error_and_no_warning each_program_has_its_man_page_in_its_own_package \
	the_manual_has_no_dead_link removal_stops_the_boards_and_an_upgrade_does_not
