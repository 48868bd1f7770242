# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Packages from any Debian suite, unpacked but never installed. apt checks their
# signatures, with package lists of our own in the cache; the host's are not
# touched, and root is not needed.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

host_suite()
{
	sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# mirror LABEL SUITE: the address that the host uses for one of Debian's archives.
# The label is the surer sign, but apt knows it only after an update.
mirror()
{
	# shellcheck disable=SC2016 # $(REPO_URI) is apt's own syntax
	local list=(apt-get indextargets --format '$(REPO_URI)')

	{
		"${list[@]}" "Label: $1"
		"${list[@]}" --no-release-info "Release: $2" "Component: main"
	} | sed -n 1p
}

# archive_sources SUITE: print its sources.list.
archive_sources()
{
	local main security

	have apt-get || die "this needs Debian's apt; on other systems use the kernel 'host' or a build directory"
	main=${MCS85_MIRROR:-$(mirror Debian "$(host_suite)")}
	security=${MCS85_SECURITY_MIRROR:-$(mirror Debian-Security "$(host_suite)-security")}
	[[ $main ]] || die "apt knows no Debian mirror: set MCS85_MIRROR and MCS85_SECURITY_MIRROR"

	echo "deb [signed-by=$KEYRING] $main $1 main"
	if [[ $security && $1 != *-backports ]]; then
		echo "deb [signed-by=$KEYRING] $security $1-security main"
	fi
}

fill_package_lists()
{
	local dir=$1 suite=$2 arch=$3

	mkdir -p "$dir"/{lists/partial,cache,empty}
	archive_sources "$suite" >"$dir/sources.list"
	cat >"$dir/apt.conf" <<-END
		Dir::Etc::sourcelist "$dir/sources.list";
		Dir::Etc::sourceparts "$dir/empty";
		Dir::Etc::preferences "/dev/null";
		Dir::Etc::preferencesparts "$dir/empty";
		Dir::State::lists "$dir/lists";
		Dir::State::status "/dev/null";
		Dir::Cache "$dir/cache";
		Dir::Cache::pkgcache "pkgcache.bin";
		APT::Architecture "$arch";
		#clear APT::Architectures;
		#clear APT::Update;
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
	END
	quietly apt-get -c "$dir/apt.conf" update --error-on=any
}

# use_archive SUITE [ARCH]: choose where the functions below look.
use_archive()
{
	local arch=${2:-amd64}

	# Mirrors drop superseded packages, so lists are good for a day only.
	APT_DIR=$(cached "apt/$1-$arch" "$(date +%F)" fill_package_lists "$1" "$arch")
}

archive_query()
{
	apt-cache -c "$APT_DIR/apt.conf" "$@"
}

# dependency PACKAGE PREFIX: what PACKAGE depends on whose name starts so.
dependency()
{
	archive_query depends --important "$1" |
		awk -v prefix="$2" '!found && index($2, prefix) == 1 { print found = $2 }
				    END { exit !found }' ||
		die "$1 is not on the mirror, or no longer depends on $2*"
}

# unpack DIRECTORY PACKAGE...
unpack()
{
	local dir=$1 deb

	shift
	note "downloading $*"
	mkdir -p "$dir/.debs"
	quietly env -C "$dir/.debs" apt-get -c "$APT_DIR/apt.conf" download "$@"
	for deb in "$dir"/.debs/*.deb; do
		dpkg-deb -x "$deb" "$dir"
	done
	rm -r "$dir/.debs"
}

# unpack_headers DIRECTORY META-PACKAGE [ARCH]
#
# Make DIRECTORY/build a tree that builds modules for one of Debian 12's kernels.
unpack_headers()
{
	local dir=$1 headers common kbuild

	use_archive bookworm "${3:-amd64}"
	headers=$(dependency "$2" linux-headers-)
	common=$(dependency "$headers" linux-headers-)
	kbuild=$(dependency "$headers" linux-kbuild-)
	unpack "$dir" "$headers" "$common"
	use_archive bookworm
	unpack "$dir" "$kbuild"

	ln -s "usr/src/$headers" "$dir/build"
	sed -i "s| /usr/src/| $dir/usr/src/|" "$dir/build/Makefile"
	# BTF would need pahole, and nothing here reads it.
	sed -i /^CONFIG_DEBUG_INFO_BTF_MODULES=/d "$dir/build/include/config/auto.conf"
}
