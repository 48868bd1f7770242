#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mcs85-vm as a command. A boot takes seconds, so the rest is in selftests/vm.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

streams_arguments_and_status_pass_unchanged()
{
	# shellcheck disable=SC2016,SC1003 # these must stay text
	local words=('' 'a  b' '$(reboot)' '`id`' "it's" '"' '\' '*' $'two\nlines' -k -- $'\xff,')
	local status=0

	head -c 1000000 /dev/urandom >input
	printf '%s\0' "${words[@]}" >words
	vm sh -c 'cat; printf "%s\0" "$@" >&2; exit 42' sh "${words[@]}" <input >out 2>err || status=$?
	expect_eq $status 42
	cmp input out
	cmp words err
}

wrong_usage_names_the_cause()
{
	mkdir empty
	touch file empty/file
	expect_error 125 "unknown kernel '5.4'" vm -k 5.4 true
	expect_error 125 "is not a built x86-64 kernel" vm -k empty true
	expect_error 125 "cannot read 'absent'" vm -f absent true
	expect_error 125 "two files for the guest are named 'file'" vm -f file -f empty/file true
	expect_error 125 "takes a whole number, not 'soon'" vm -t soon true
	expect_error 125 "number of CPUs" vm -c 0 true
	expect_error 125 "unrecognized option" vm --frobnicate
}

tap_run streams_arguments_and_status_pass_unchanged wrong_usage_names_the_cause
