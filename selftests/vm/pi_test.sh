#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The programs of docs/examples/pi, run as docs/boards.md says: those whose library Debian has.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
. "$ROOT/selftests/python/pytest.sh"

# Debian 12 packages only version 1 of the bindings, so build them from Debian 13's source.
fill_bindings()
{
	local dir=$1 source=$2/source

	cp -r "$source/bindings/python/gpiod" "$dir"
	# shellcheck disable=SC2046 # a list of options
	quietly cc -O1 -shared -fPIC -D_GNU_SOURCE -DGPIOD_VERSION_STR='"2"' -I"$source/include" \
		$("$PYTHON-config" --includes) -o "$dir/gpiod/_ext.so" "$dir"/gpiod/ext/*.c "$source"/lib/*.c
	"$PYTHON" -m compileall -q "$dir"
}

"$ROOT/scripts/deps" build test pi
libgpiod=$("$ROOT/scripts/libgpiod-source")
bindings=$(cached libgpiod-python "$("$PYTHON" -V)" fill_bindings "$libgpiod")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

cp -r "$ROOT"/docs/examples/{pi,raspberry-pi.board} .
PYTHONPATH=$bindings pytest_tap "$ROOT/tools/mcs85-vm" --host --icount --board raspberry-pi.board \
	"${PYTEST[@]}" -k 'not gpiozero' pi
