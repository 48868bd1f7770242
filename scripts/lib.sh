# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What every host script starts with: strict mode, the three directories,
# messages, and the cache.

set -euo pipefail
shopt -s inherit_errexit nullglob

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
BUILD=$(realpath -m "${MCS85_BUILD:-$ROOT/build}")
CACHE=${XDG_CACHE_HOME:-~/.cache}	# unlike $HOME, ~ is known to a service too
CACHE=$(realpath -m "$CACHE/mcs85")
export MCS85_BUILD=$BUILD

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

# copy_project DIRECTORY: the sources, without what has been built from them.
copy_project()
{
	local entry

	for entry in "$ROOT"/*; do
		[[ $entry == "$ROOT/build" || $BUILD/ == "$entry"/* ]] || cp -r "$entry" "$1"
	done
}

# A make that takes no flags or job slots from the make that ran this script.
fresh_make()
{
	env -u MAKEFLAGS -u MAKELEVEL -u MFLAGS \
		make --no-print-directory -j"$(nproc)" "$@"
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
		rm -rf "$dir"
		mkdir "$dir"
		"$fill" "$dir" "$@" >&2 </dev/null
		echo "$key" >"$dir/.key"
	fi
	echo "$dir"
)
