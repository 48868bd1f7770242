# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The last release, built from git, for running what its users have against today's product.

RELEASE=dc217bd5c49015c60654792c92a7debf5077a7d0
RELEASED=$BUILD/released

# Unpack the release into $RELEASED, and build its tools, library and Python package there.
build_release()
{
	if ! grep -qsx $RELEASE "$RELEASED/.key"; then
		git -C "$ROOT" cat-file -e $RELEASE 2>/dev/null ||
			die "the released commit ${RELEASE::7} is not in this clone; 'git fetch --unshallow' brings it"
		rm -rf "$RELEASED"
		mkdir -p "$RELEASED"
		git -C "$ROOT" archive $RELEASE | tar -x -C "$RELEASED"
		echo $RELEASE >"$RELEASED/.key"
	fi
	MCS85_BUILD=$RELEASED/build quietly fresh_make -C "$RELEASED" tools
}

build_both()
{
	install_packages selftests test
	build_release
	quietly project_make tools
}

# copy_manual DIRECTORY BREAK...: the released manual and examples, upgraded past each BREAK.
#
# A break is a patch in breaks/. Its first line is "CHANGELOG.md: " and some words of the
# entry that announces it. Those in breaks/module/ hold for the released tools too.
copy_manual()
{
	local patch words

	mkdir "$1"
	cp -r "$RELEASED"/{README.md,docs} "$1"
	for patch in "${@:2}"; do
		words=$(sed -n '1s/^CHANGELOG.md: //p' "$patch")
		[[ $words ]] || die "${patch##*/} does not begin with 'CHANGELOG.md: WORDS'"
		changelog_has "$words" || die "${patch##*/}: CHANGELOG.md does not say '$words'"
		quietly patch --batch --forward --no-backup-if-mismatch -d "$1" -p1 <"$patch"
	done
}

# changelog_has WORDS, wherever its lines are broken.
changelog_has()
{
	[[ $(tr -s ' \n' ' ' <"$ROOT/CHANGELOG.md") == *"$1"* ]]
}

# shellcheck disable=SC2034 # for the tests
MODULE_BREAKS=("$ROOT"/selftests/compat/breaks/module/*.patch)
# shellcheck disable=SC2034
ALL_BREAKS=("${MODULE_BREAKS[@]}" "$ROOT"/selftests/compat/breaks/*.patch)
