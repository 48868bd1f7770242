#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# --host and --share. machines_test.sh has them installed, and run by an ordinary user.
# shellcheck disable=SC2016 # the guest expands its own commands

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

# Syntax to QEMU, to a shell and to mount.
ODD=$'a,readonly=off,, \'$(b)\' "c" \\ *\n'

# describe DIRECTORY: all that a write could change. ctime covers extended attributes.
describe()
{
	find "$1" -printf '%p %y %m %U %G %n %s %T@ %C@ %l\n' | sort
	find "$1" -type f -exec cksum {} + | sort
}

the_guest_has_the_hosts_files_and_environment_and_our_module()
{
	mkdir "$ODD" bin
	printf '#!/bin/sh\necho "$@"\n' >bin/mine
	chmod +x bin/mine
	cat >"$ODD/script" <<-'END'
		links() { udevadm settle; ls /dev/mcs85; }
		printf '%s\0' "$PWD" "$WORDS" "$BASH_VERSION" "$HOME" "${MCS85_BUILD-unset}" >facts
		mine on the PATH
		mcs85ctl list | wc -l
		rmmod mcs85
		modprobe mcs85 chips=8755
		links
		for dir in /tmp /var/tmp /run /dev/shm; do echo private >"$dir/$1"; done
		mktemp >/dev/null

		# Each side sees the other's changes while the guest runs.
		echo question >asked
		until [ -s answered ]; do sleep 0.1; done
		cat answered
		exit 7
	END
	local private=private.$$ status=0

	cd "$ODD"
	# For as long as the guest takes; the directory goes when the test ends.
	{ until [[ -s asked || ! -e script ]]; do sleep 0.1; done; echo answer >answered; } &
	env -u MCS85_BUILD PATH="$OLDPWD/bin:$PATH" TMPDIR="$OLDPWD" WORDS="$ODD" \
		"$ROOT/tools/mcs85-vm" --host bash -e script "$private" >out || status=$?
	expect_eq "$(xargs <out)" 'on the PATH 3 i8755-0 i8755-0.pins answer'
	expect_eq $status 7
	printf '%s\0' "$PWD" "$ODD" "$BASH_VERSION" "$HOME" unset | cmp - facts
	for dir in /tmp /var/tmp /run /dev/shm; do
		test ! -e "$dir/$private"
	done
}

pytest_finds_the_checkouts_package_and_fixtures()
{
	cp "$ROOT/docs/examples/test_first.py" .
	vm --host /usr/bin/pytest --mcs85=kernel --junitxml=out.xml
	expect_in "$(<out.xml)" 'errors="0" failures="0" skipped="0" tests="3"'
}

# The guest's root makes its mounts writable, so that only QEMU stands in the way.
the_guest_writes_to_16_shares_and_nowhere_else()
{
	local before

	mkdir -p here outside/directory {1..16}
	echo kept >outside/file
	ln -s "$PWD/outside" here/link
	cat >here/script <<-'END'
		mount --options-mode ignore -o remount,rw "$(findmnt -no TARGET -T ../outside)"
		findmnt -no OPTIONS -T ../outside | cut -d, -f1
		try() { "$@" 2>/dev/null && echo "done: $*"; }
		for to in ../outside ../1/../outside link; do
			cat "$to/file"
			try sh -c 'echo lost >"$0"' "$to/file"
			try sh -c 'echo lost >>"$0"' "$to/file"
			try sh -c 'echo lost >"$0"' "$to/new"
			try truncate -s 0 "$to/file"
			try touch "$to/file"
			try chmod 777 "$to/file"
			try chown 1:1 "$to/file"
			try mkdir "$to/new"
			try mkfifo "$to/new"
			try ln -s file "$to/new"
			try ln "$to/file" hard-link
			try mv "$to/file" "$to/new"
			try rm "$to/file"
			try rmdir "$to/directory"
		done
		for share in {1..16}; do
			echo "$share" >"../$share/written"
		done
	END
	before=$(describe outside)
	env -C here "$ROOT/tools/mcs85-vm" --host --share=../{1..16} bash script >out
	expect_eq "$(describe outside)" "$before"
	expect_eq "$(xargs <out)" 'rw kept kept kept'
	expect_eq "$(cat {1..16}/written)" "$(seq 16)"
}

the_small_guest_has_a_share_in_two_places()
{
	mkdir -p "$ODD" real/inner
	ln -s real alias
	echo in >"$ODD/input"
	vm --share "$ODD" --share alias/ --share alias/inner --share ./alias sh -ec '
		cat "$1/input" >"$2/alias/inner/one"
		cat "$2/$1/input" inner/one >alias/two
		echo private >"$2/beside"' sh "$ODD" "$PWD"
	expect_eq "$(cat real/inner/one real/two | xargs)" 'in in in'
	test ! -e beside
}

new_files_belong_to_our_user_whoever_makes_them()
{
	chmod 777 .
	vm --host sh -ec '
		make="echo >file\$0; mkdir directory\$0; ln -s file link\$0"
		sh -ec "$make" 0
		setpriv --reuid=65534 --regid=65534 --clear-groups sh -ec "$make" 65534
		chown -h 5:5 ./* || :'
	expect_eq "$(stat -c %u:%g ./* | uniq -c | xargs)" "6 $(id -u):$(id -g)"
}

a_warning_or_a_taint_fails_a_host_run()
{
	build_trouble 6.12
	expect_error 125 "the kernel reported" vm --host insmod trouble.ko what=warn
	expect_error 125 "the kernel is tainted" vm --host sh -c 'echo 64 >/proc/sys/kernel/tainted'
}

"$ROOT/scripts/deps" test || exit
tap_run the_guest_has_the_hosts_files_and_environment_and_our_module \
	pytest_finds_the_checkouts_package_and_fixtures the_guest_writes_to_16_shares_and_nowhere_else \
	the_small_guest_has_a_share_in_two_places new_files_belong_to_our_user_whoever_makes_them \
	a_warning_or_a_taint_fails_a_host_run
