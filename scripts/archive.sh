# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Packages from any Debian suite, or from the host's own archive, unpacked but never
# installed. apt checks their signatures, with package lists of our own in the cache;
# the host's are not touched, and root is not needed.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

host_suite()
{
	os_release VERSION_CODENAME
}

# mirror LABEL SUITE: the address that the host uses for one of Debian's archives.
# The label is the surer sign, but apt knows it only after an update. The suite is
# a sign only on Debian: on Ubuntu it would name Ubuntu's archive.
mirror()
{
	# shellcheck disable=SC2016 # $(REPO_URI) is apt's own syntax
	local list=(apt-get indextargets --format '$(REPO_URI)')

	{
		"${list[@]}" "Label: $1"
		[[ $(os_release ID) != debian ]] ||
			"${list[@]}" --no-release-info "Release: $2" "Component: main"
	} | sed -n 1p
}

has_debian_archive()
{
	have apt-get && [[ $(os_release ID) == debian || ${MCS85_MIRROR-} || $(mirror Debian '') ]]
}

require_debian_archive()
{
	has_debian_archive ||
		die "$1 comes from Debian's archive, which this host does not use: $2"
}

# archive_sources SUITE: print its sources.list.
archive_sources()
{
	local main security

	require_debian_archive "a part of this job" "run it on Debian, or in a Debian container"
	[[ -f $KEYRING ]] || die "a package is missing; run: sudo apt-get install debian-archive-keyring"
	main=${MCS85_MIRROR:-$(mirror Debian "$(host_suite)")}
	security=${MCS85_SECURITY_MIRROR:-$(mirror Debian-Security "$(host_suite)-security")}
	[[ $main ]] || die "apt knows no Debian mirror: set MCS85_MIRROR and MCS85_SECURITY_MIRROR"

	echo "deb [signed-by=$KEYRING] $main $1 main"
	if [[ $security && $1 != *-backports ]]; then
		echo "deb [signed-by=$KEYRING] $security $1-security main"
	fi
}

# apt_config DIRECTORY ARCH: print the settings that keep apt's state in DIRECTORY.
apt_config()
{
	mkdir -p "$1"/{lists/partial,cache,empty}
	cat <<-END
		Dir::Etc::preferences "/dev/null";
		Dir::Etc::preferencesparts "$1/empty";
		Dir::State::lists "$1/lists";
		Dir::State::status "/dev/null";
		Dir::Cache "$1/cache";
		Dir::Cache::pkgcache "pkgcache.bin";
		APT::Architecture "$2";
		#clear APT::Architectures;
		#clear APT::Update;
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
	END
}

fill_package_lists()
{
	local dir=$1 suite=$2 arch=$3 kind=${4:-deb}

	archive_sources "$suite" | sed "s/^deb /$kind /" >"$dir/sources.list"
	apt_config "$dir" "$arch" >"$dir/apt.conf"
	cat >>"$dir/apt.conf" <<-END
		Dir::Etc::sourcelist "$dir/sources.list";
		Dir::Etc::sourceparts "$dir/empty";
	END
	quietly apt-get -c "$dir/apt.conf" update --error-on=any
}

# A broken third-party source does not matter, so long as one with kernels answers.
fill_host_lists()
{
	local output

	apt_config "$1" "$HOST_ARCH" >"$1/apt.conf"
	output=$(apt-get -c "$1/apt.conf" update --error-on=any 2>&1) && return
	[[ $(APT_DIR=$1 archive_query pkgnames linux-image-) ]] ||
		die "apt cannot read its archive: $(grep -m1 '^[EW]:' <<<"$output")"
}

# use_archive SUITE [ARCH]: choose where the functions below look.
use_archive()
{
	local arch=${2:-$HOST_ARCH}

	# Mirrors drop superseded packages, so lists are good for a day only.
	APT_DIR=$(cached "apt/$1-$arch" "$(date +%F)" fill_package_lists "$1" "$arch")
}

# use_host_archive: look wherever the host's own apt does.
use_host_archive()
{
	APT_DIR=$(cached apt/host "$(host_suite) $(date +%F)" fill_host_lists)
}

archive_query()
{
	apt-cache -c "$APT_DIR/apt.conf" "$@"
}

archive_has()
{
	[[ $(archive_query show "$1" 2>/dev/null) ]]
}

# dependencies PACKAGE REGEX: all that PACKAGE depends on whose name matches.
dependencies()
{
	archive_query depends --important "$1" | awk -v regex="$2" '$2 ~ regex { print $2 }'
}

# dependency PACKAGE PREFIX: the first that PACKAGE depends on whose name starts so.
dependency()
{
	dependencies "$1" "^$2" | sed -n 1p | grep . ||
		die "$1 is not on the mirror, or no longer depends on $2*"
}

# with_dependencies PACKAGE...: these, and all that apt would install for them on an empty system.
with_dependencies()
{
	apt-get -c "$APT_DIR/apt.conf" --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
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

# unpack_source DIRECTORY SUITE PACKAGE: the upstream part of a source package.
unpack_source()
{
	local lists

	lists=$(cached "apt/$2-source" "$(date +%F)" fill_package_lists "$2" "$HOST_ARCH" deb-src)
	note "downloading the source of $3"
	mkdir -p "$1/.download"
	quietly env -C "$1/.download" apt-get -c "$lists/apt.conf" source --download-only --tar-only "$3"
	tar -C "$1" --strip-components=1 --no-same-owner -xf "$1"/.download/*.orig.tar.*
	rm -r "$1/.download"
}

# link_headers DIRECTORY PACKAGE: make DIRECTORY/build from headers unpacked there.
link_headers()
{
	local dir=$1

	ln -s "usr/src/$2" "$dir/build"
	# Debian's Makefile only points to the real one, to which Ubuntu's is a link.
	[[ -L $dir/build/Makefile ]] || sed -i "s| /usr/src/| $dir/usr/src/|" "$dir/build/Makefile"
	# BTF would need pahole, and nothing here reads it.
	sed -i /^CONFIG_DEBUG_INFO_BTF_MODULES=/d "$dir/build/include/config/auto.conf"
}

# unpack_headers DIRECTORY META-PACKAGE ARCH
#
# Make DIRECTORY/build a tree that builds modules for one of Debian 12's kernels.
unpack_headers()
{
	local dir=$1 headers common kbuild

	use_archive bookworm "$3"
	headers=$(dependency "$2" linux-headers-)
	common=$(dependency "$headers" linux-headers-)
	kbuild=$(dependency "$headers" linux-kbuild-)
	unpack "$dir" "$headers" "$common"
	use_archive bookworm
	unpack "$dir" "$kbuild"
	link_headers "$dir" "$headers"
}
