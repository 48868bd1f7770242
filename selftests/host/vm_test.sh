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

# A name must not be cut, matched or split, nor stand for another that is there too.
files_arrive_under_exactly_their_names()
{
	# shellcheck disable=SC2016,SC1003 # these must stay text
	local names=($'line\n' line $'\n' $'a\tb' ' ' 'end ' '*' '[l]ine' '\' 'a\nb' - -r -- ... 'a,b' '$(id)'
		     "'" '"' $'\xff' $'\xc3' é 'TRAILER!!!' "$(printf %0255d 0)" $'directory\n/') name files=()

	mkdir $'directory\n'
	for name in "${names[@]}"; do
		files+=(-f "$name")
		[[ $name != */ ]] || name+=$'\nbelow\n'
		printf %s "$name" >"./$name"
	done
	mkdir ../back
	LC_ALL=C.UTF-8 vm "${files[@]}" tar c . >../all.tar
	tar -C ../back -xf ../all.tar
	diff -r . ../back
}

the_tools_read_utf_16_as_they_do_on_the_host()
{
	expect_eq "$(echo 'sense i8155-0 PA # é' | iconv -f UTF-8 -t UTF-16 | vm mcs85ctl script -)" 0xff
}

wrong_usage_names_the_cause()
{
	mkdir empty
	touch file empty/file
	expect_error 125 "unknown kernel '5.4'" vm -k 5.4 true
	expect_error 125 "is not a built x86-64 kernel" vm -k empty true
	expect_error 125 "cannot read 'absent'" vm -f absent true
	expect_error 125 "two files for the guest are named 'file'" vm -f file -f empty/file true
	expect_error 125 "it is the root directory" vm -f / true
	truncate -s 301M one two
	expect_error 125 "600 MiB in all, and 'two' goes beyond" vm -f one -f two true
	expect_error 125 "--arch takes x86-64 or arm64, not 'arm'" vm --arch arm true
	for word in '' 'a b' $'a\nb' 'a="b' --; do
		expect_error 125 "--kernel-arg takes one word" vm --kernel-arg "$word" true
	done
	expect_error 125 "1024 characters in all" vm --kernel-arg={a,b}"$(printf %0512d 0)" true
	expect_error 125 "takes a whole number, not 'soon'" vm -t soon true
	expect_error 125 "number of CPUs" vm -c 0 true
	expect_error 125 "unrecognized option" vm --frobnicate
}

what_cannot_be_shared_is_refused()
{
	mkdir -p one/same two/same {1..17}
	touch file
	ln -s /proc proc
	expect_error 125 "cannot share 'absent': it is not a directory" vm --share absent true
	expect_error 125 "cannot share 'file': it is not a directory" vm --host --share file true
	expect_error 125 "cannot share '/proc': the guest needs its own" vm --host --share proc true
	expect_error 125 "cannot share '/': the guest needs its own" env -C / "$ROOT/tools/mcs85-vm" --host true
	expect_error 125 "cannot share '/usr' without --host" vm --share /usr true
	expect_error 125 "two files for the guest are named 'same'" vm --share one/same --share two/same true
	expect_error 125 "two files for the guest are named 'same'" vm -f one/same --share two/same true
	expect_error 125 "at most 16 directories" vm --share={1..17} true
	expect_error 125 "--host takes no --file" vm --host -f file true
	expect_error 125 "do not go together" vm --host --selftests true
}

a_32_bit_host_is_told_so()
{
	expect_error 125 "the host must be x86-64 or arm64, not i686" setarch i686 "$ROOT/tools/mcs85-vm" true
}

what_cannot_work_across_architectures_is_refused()
{
	local machine

	for machine in x86_64 aarch64; do
		mkdir $machine
		printf '#!/bin/sh\necho %s\n' $machine >$machine/uname
		chmod +x $machine/uname
	done
	PATH=$PWD/aarch64:$PATH expect_error 125 "cannot run an x86-64 guest" vm --arch x86-64 true
	PATH=$PWD/x86_64:$PATH
	expect_error 125 "which an arm64 guest cannot" vm --arch arm64 --host true
	expect_error 1 "'debug' is for x86-64 only" "$ROOT/scripts/kernel" debug arm64
	expect_error 1 "'host' is not for arm64" "$ROOT/scripts/kernel" host arm64
}

a_cache_that_kbuild_cannot_use_is_refused_before_any_download()
{
	XDG_CACHE_HOME="$PWD/my cache" expect_error 125 "set XDG_CACHE_HOME" vm -k 6.12 true
	expect_eq "$(ls)" ""
}

tap_run streams_arguments_and_status_pass_unchanged files_arrive_under_exactly_their_names \
	the_tools_read_utf_16_as_they_do_on_the_host wrong_usage_names_the_cause \
	what_cannot_be_shared_is_refused a_32_bit_host_is_told_so \
	what_cannot_work_across_architectures_is_refused \
	a_cache_that_kbuild_cannot_use_is_refused_before_any_download
