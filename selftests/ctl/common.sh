# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For the tests of mcs85ctl. Chips whose names start with "ctl-" are theirs.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# shellcheck disable=SC2034 # for the tests
TOP=$(cd "$(dirname "$0")/.." && pwd)
CLASS=/sys/class/mcs85

# script LINE...: several commands in one process, which is faster.
script() {
	printf '%s\n' "$@" | mcs85ctl script -
}

as_nobody() {
	su nobody -s /bin/sh -c "$(command -v mcs85ctl) $*"
}

# expect_lines TEXT LINE...
expect_lines() {
	lines_text=$1
	shift
	expect_eq "$lines_text" "$(printf '%s\n' "$@")"
}

# An 8155 and an 8355, with no gpiochips to wait for.
create_pair() {
	script "create ctl-ram 8155 --clock external --gpio none" "create ctl-rom 8355 --gpio none"
}

clocks_of() {
	mcs85ctl show "$1" | sed -n 's/^clock .* \([0-9]*\) so far/\1/p'
}

destroy_own_chips() {
	for device in "$CLASS"-device/ctl-*; do
		[ ! -d "$device" ] || mcs85ctl unbind "${device##*/}"
	done
	for chip in "$CLASS"/ctl-*; do
		[ ! -d "$chip" ] || echo "destroy ${chip##*/}"
	done | mcs85ctl script -
}

# listening PID: watch and trace catch signals once their watches are in place.
listening() {
	while read -r key mask; do
		# Until it has started mcs85ctl, it is a shell that catches them too.
		[ "$key" != Name: ] || [ "$mask" = mcs85ctl ] || return 1
		[ "$key" != SigCgt: ] || [ $((0x$mask & 2)) = 0 ] || return 0
	done <"/proc/$1/status"
	return 1
}

# listen ARGUMENT...: start mcs85ctl, and wait until it is listening.
listen() {
	mcs85ctl "$@" >out 2>err &
	job=$!
	wait_for listening "$job"
}

reload_module() {
	rmmod mcs85 && modprobe mcs85 && udevadm settle
}

teardown() {
	destroy_own_chips
}
