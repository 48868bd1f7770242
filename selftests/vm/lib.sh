# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests of the build, mcs85-vm and the test runner.

# shellcheck source=scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib.sh"
# shellcheck source=selftests/lib/tap.sh
. "$ROOT/selftests/lib/tap.sh"

# tap_run turns it on again inside each test.
set +e

# before_tests COMMAND...: run it under "set -e", and end the program if it fails.
before_tests()
{
	local status

	(set -e; "$@" >&2)
	status=$?
	((status == 0)) || exit $status
}

vm()
{
	"$ROOT/tools/mcs85-vm" "$@"
}

# expect_no_dead_link DIRECTORY: each link of its pages leads to a file inside it.
expect_no_dead_link()
{
	local link count=0

	while read -r link; do
		[[ -e $1/$link && $link != ../* ]] || fail "dead link: $link"
		count=$((count + 1))
	done < <(grep -ohP '\]\(\K[^):#]+(?=[)#])' "$1"/*.md | sort -u)
	((count > 30))
}

# build_trouble KERNEL: make trouble.ko in the current directory.
build_trouble()
{
	local kdir

	kdir=$("$ROOT/scripts/kernel" "$1" | sed -n 2p)
	cp -r "$ROOT/selftests/vm/trouble" .
	fresh_make -s -C "$kdir" M="$PWD/trouble" modules
	mv trouble/trouble.ko .
	rm -r trouble
}
