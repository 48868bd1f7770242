#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs what README.md and docs/*.md show in blocks fenced as "console". A line
# that starts with "$ " is a command, "> " continues it, and the other lines
# are its exact output, on stdout or stderr. "console gpiod2" selects version 2
# of the gpiod tools. A page runs in one shell, from freshly loaded default
# chips, in a directory that holds only docs/ and examples/. The labs send their
# readers to a guest like this one, so they get no help that it does not give.

# shellcheck source=selftests/ctl/common.sh
. "$(dirname "$0")/common.sh"

check_page() {
	as_printed=
	[ "${1##*/}" != labs.md ] || as_printed=1
	awk -v expected=../expected -v as_printed="$as_printed" -f "$TOP/ctl/manual.awk" "$1" >../page.sh
	grep -q '^\$ ' ../expected || fail "$1 shows no command"
	ln -s "$TOP/docs" "$TOP/docs/examples" .

	reload_module
	reloaded=1
	sh ../page.sh >../actual </dev/null || :
	diff -u ../expected ../actual
}

# The module could be unloaded before the page, so all that is here is the page's.
teardown() {
	[ "$reloaded" ] || return 0
	for chip in "$CLASS"/*/ /sys/kernel/config/mcs85/*/; do
		case $chip in */i8?55-0/) continue ;; esac
		[ ! -d "$chip" ] || mcs85ctl destroy "$(basename "$chip")"
	done
}

tests=
for page in "$TOP/README.md" "$TOP"/docs/*.md; do
	[ "$page" = "$TOP/README.md" ] || grep -q '^```console' "$page" || continue
	name=the_page_$(basename "$page" .md | tr -c 'A-Za-z0-9\n' _)_shows_real_output
	eval "$name() { check_page \"\$TOP/${page#"$TOP"/}\"; }"
	tests="$tests $name"
done

# shellcheck disable=SC2086 # a list of names
tap_run $tests
status=$?
reload_module && exit $status
