# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What every host script starts with: strict mode, the directories, messages,
# what the host must have, and the cache.

set -euo pipefail
shopt -s inherit_errexit nullglob

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
CACHE=${XDG_CACHE_HOME:-~/.cache}	# unlike $HOME, ~ is known to a service too
CACHE=$(realpath -m "$CACHE/mcs85")

# "make install-vm" copies the part of a checkout that mcs85-vm needs. That copy
# has no Makefile, is not ours to write to, and brings its programs ready built.
installed()
{
	[[ ! -e $ROOT/Makefile ]]
}

if installed; then
	BUILD=$CACHE/installed
	PROGRAMS=$ROOT/built
else
	BUILD=$(realpath -m "${MCS85_BUILD:-$ROOT/build}")
	# shellcheck disable=SC2034 # for those who source this
	PROGRAMS=$BUILD
fi
export MCS85_BUILD=$BUILD

# In Debian's words: amd64 and arm64 are the two that can have guests.
HOST_ARCH=$(uname -m)
HOST_ARCH=${HOST_ARCH/x86_64/amd64}
HOST_ARCH=${HOST_ARCH/aarch64/arm64}

# Debian keeps depmod, modinfo and mke2fs off an ordinary user's path.
PATH=$PATH:/usr/sbin:/sbin

note()
{
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die()
{
	note "$@"
	exit 1
}

have()
{
	command -v "$1" >/dev/null
}

# os_release KEY: its value, or nothing.
os_release()
{
	sed -n "s/^$1=//p" /etc/os-release 2>/dev/null | tr -d "\"'" || true
}

# install_packages GROUP...: see scripts/deps. An installed program installs nothing.
install_packages()
{
	installed || "$ROOT/scripts/deps" "$@"
}

# require FILE[:PACKAGE]...: stop, and say what to install, unless the host has each
# FILE, a program or a C header. PACKAGE is its name in Debian and Ubuntu, if not FILE.
require()
{
	local need file files=() packages=()

	for need; do
		file=${need%%:*}
		if [[ $file == *.h ]]; then
			# shellcheck disable=SC2086 # lists of words, as in a makefile
			${CC:-cc} ${CPPFLAGS-} ${CFLAGS-} -E -include "$file" - </dev/null &>/dev/null && continue
		else
			have "$file" && continue
		fi
		files+=("$file")
		packages+=("${need#*:}")
	done
	((${#files[@]})) || return 0
	have apt-get || die "install the packages that have: ${files[*]}"
	die "packages are missing; run: sudo apt-get install ${packages[*]}"
}

# Makefiles, the kernel's too, take these characters in a path for syntax.
make_can_use()
{
	[[ $1 != *[[:space:]\!\"\#\$%\&\'\(\)*,:\;\<=\>?\[\\\]\`\|]* ]]
}

# quietly COMMAND...: show the end of the command's output only if it fails.
quietly()
{
	local output

	output=$("$@" 2>&1) && return
	tail -n 100 <<<"$output" >&2
	return 1
}

# digest FILE...: a short name for the contents of the files.
digest()
{
	cat "$@" | sha256sum | cut -c1-16
}

# identity FILE...: lines that change whenever one of the files is written or replaced.
identity()
{
	stat -Lc '%d %i %s %z' -- "$@"
}

# copy_project DIRECTORY: the sources, without what has been built from them.
copy_project()
{
	local entry

	for entry in "$ROOT"/*; do
		[[ $entry == "$ROOT/build" || $BUILD/ == "$entry"/* ]] || cp -r "$entry" "$1"
	done
}

# kernel_suites KERNEL: print the guest suites that only such a kernel can run.
kernel_suites()
{
	case $1 in
	debug)				echo stock debug ;;
	6.1 | 6.12 | rt | latest)	echo stock ;;
	esac
}

# for_arch NAME ARCH: the name in the cache, or in the build directory, of NAME for ARCH.
for_arch()
{
	if [[ $2 == amd64 ]]; then
		echo "$1"
	else
		echo "$1-$2"
	fi
}

# A make that takes no flags or job slots from the make that ran this script.
fresh_make()
{
	env -u MAKEFLAGS -u MAKELEVEL -u MFLAGS \
		make --no-print-directory -j"$(nproc)" "$@"
}

# project_make ARGUMENT...: our own Makefile, with this script's build directory.
project_make()
{
	fresh_make -C "$ROOT" BUILD="${BUILD#"$ROOT"/}" "$@"
}

# cached ENTRY KEY FILL [ARG...]
#
# Print the path of a directory in the cache. Unless it was completed under the
# same KEY, first empty it and run "FILL DIRECTORY ARG..." with a lock held.
cached()
(
	local dir=$CACHE/$1 key=$2 fill=$3

	shift 3
	mkdir -p "${dir%/*}"
	exec {lock}>"$dir.lock"
	if ! flock -n "$lock"; then
		flock -w 2 "$lock" || note "waiting for another process to fill $dir"
		flock "$lock"
	fi
	if [[ ! -f $dir/.key || $(<"$dir/.key") != "$key" ]]; then
		# The key goes first, in case we are killed with the rest half gone.
		rm -f "$dir/.key"
		rm -rf "$dir"
		mkdir "$dir"
		"$fill" "$dir" "$@" >&2 </dev/null
		echo "$key" >"$dir/.key"
	fi
	echo "$dir"
)
