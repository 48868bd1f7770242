#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Assemble the 8085 programs of the manual and the tests, each FILE.asm to the
# FILE.hex beside it. Only people who change them need this, and with it npm.
#
#	docs/examples/assemble.sh [FILE.asm]...

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

ASM80=asm80@1.11.14

install_asm80()
{
	quietly npm install --prefix "$1" --ignore-scripts --no-audit --no-fund "$ASM80"
}

have npm || die "the assembler comes from npm; install it with 'sudo apt install npm'"
asm80=$(cached asm80 "$ASM80" install_asm80)/node_modules/.bin/asm80

(($#)) || set -- "$ROOT"/docs/examples/*.asm "$ROOT"/selftests/*/*.asm

for source; do
	[[ $source == *.asm && -f $source ]] || die "$source is not an .asm file"
	hex=${source%.asm}.hex
	quietly "$asm80" --machine I8080 --nolist "$source" || die "cannot assemble $source"
	# It leaves the last line open.
	[[ -z $(tail -c 1 "$hex") ]] || echo >>"$hex"
done
