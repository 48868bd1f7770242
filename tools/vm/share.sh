# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# --host and --share: which of the host's directories QEMU exports over 9p, and
# where the guest mounts them. guest/mounts.sh carries out the steps planned here.

# Each takes one of the machine's PCI slots.
MAX_SHARES=16

# With --host, the guest's /usr/local appears here.
OURS=/run/mcs85-vm

# More arguments for QEMU: the devices, which a snapshot holds, and the directories
# behind them, which it does not.
SHARE_DEVICES=()
EXPORTS=()

# mount_step FUNCTION ARGUMENT...: add a call to the guest's list, which stops at a failure.
mount_step()
{
	local word quote="'\\''"

	if [[ ! -e $GUEST/etc/mcs85-vm/mounts ]]; then
		install -Dm644 {"$ROOT/tools/vm/guest","$GUEST/usr/libexec"}/mounts.sh
		mkdir -p "$GUEST/etc/mcs85-vm"
	fi
	{
		for word; do
			printf "'%s' " "${word//\'/"$quote"}"
		done
		echo '|| return'
	} >>"$GUEST/etc/mcs85-vm/mounts"
}

# export_directory TAG DIRECTORY [OPTIONS]
#
# With this security model QEMU acts as its own user, whoever asks in the guest.
export_directory()
{
	EXPORTS+=(-fsdev "local,id=$1,security_model=none,multidevs=remap${3-},path=${2//,/,,}")
	SHARE_DEVICES+=(-device "virtio-9p-pci,fsdev=$1,mount_tag=$1")
}

# share HOST-DIRECTORY GUEST-DIRECTORY
share()
{
	local tag=share${#EXPORTS[@]}	# any number will do that is new

	export_directory "$tag" "$1"
	mount_step share "$tag" "$2"
}

# absolute VARIABLE [REALPATH-OPTION] PATH. $(realpath) would lose a final newline,
# and in a UTF-8 locale read would take the NUL for the rest of a broken character.
absolute()
{
	LC_ALL=C IFS= read -rd '' "$1" < <(realpath -z "${@:2:$#-2}" -- "${@: -1}")
}

check_shares()
{
	local dir real

	for dir; do
		[[ -d $dir ]] || die "cannot share '$dir': it is not a directory"
		[[ -r $dir && -x $dir ]] || die "cannot share '$dir': permission denied"
		absolute real "$dir"
		case $real in
		/dev/shm/*) ;;
		/ | /dev | /dev/* | /proc | /proc/* | /sys | /sys/* | /run | "$OURS"*)
			die "cannot share '$real': the guest needs its own" ;;
		esac
	done
}

count_shares()
{
	(($# <= MAX_SHARES)) || die "at most $MAX_SHARES directories can be shared, not $#"
}

sorted()
{
	(($# == 0)) || printf '%s\0' "$@" | LC_ALL=C sort -zu
}

# share_directories DIRECTORY...: for the small guest, each at the path that it has
# on the host, and in /work under its last name, as a --file would be.
share_directories()
{
	local dir real path paths=()

	count_shares "$@"
	check_shares "$@"
	for dir; do
		absolute real "$dir"
		absolute path -s "$dir"
		# The two differ in meaning where ".." follows a symbolic link.
		[[ $path -ef $real ]] || path=$real
		case $path in
		/bin | /etc | /lib | /lib64 | /lib/modules* | /opt | /sbin | /work | \
		/usr | /usr/bin | /usr/libexec | /usr/local | /usr/local/bin | /usr/local/lib)
			die "cannot share '$path' without --host: the guest needs its own" ;;
		esac
		paths+=("$path")
	done
	# Sorted, so that no mount covers an earlier one.
	mapfile -td '' paths < <(sorted "${paths[@]}")

	for path in "${paths[@]}"; do
		absolute real "$path"
		share "$real" "$path"
		# A host's own /work/a/b takes up the name "a" too.
		mkdir -p "$GUEST${path%/*}"
	done
	for path in "${paths[@]}"; do
		claim_name "${path##*/}"
		mkdir "$GUEST/work/${path##*/}"
		[[ $path == "/work/${path##*/}" ]] || mount_step again "$path" "/work/${path##*/}"
	done
}

# make_private DIRECTORY MODE PATH...
#
# Give the guest an empty DIRECTORY to write to. Those of the host's entries that
# lead to a PATH stay in view, as a project or a virtual environment in /tmp must.
make_private()
{
	local dir=$1 path entries=()

	[[ -d $dir && ! -L $dir ]] || return 0
	mount_step private "$dir" "$2"
	for path in "${@:3}"; do
		[[ $path == "$dir"/[!/]* && -e $path ]] || continue
		path=${path#"$dir"/}
		[[ ${path%%/*} == @(.|..) ]] || entries+=("$dir/${path%%/*}")
	done
	while LC_ALL=C IFS= read -rd '' path; do
		mount_step reveal "$path"
	done < <(sorted "${entries[@]}")
}

# share_host DIRECTORY...: the host's tree, with these and the current one writable.
share_host()
{
	local dir here real shared=() search=() in_view

	count_shares "$@"
	absolute here . 2>/dev/null || die "the current directory has been removed"
	check_shares "$here" "$@"
	for dir in "$here" "$@"; do
		absolute real "$dir"
		shared+=("$real")
	done

	mapfile -td : search < <(printf %s "$PATH:${PYTHONPATH-}:${LD_LIBRARY_PATH-}")
	# shellcheck disable=SC2154 # mcs85-vm's own variable
	in_view=("$PWD" "$@" "${shared[@]}" "${search[@]}" "${command[@]}" ~)

	export_directory host / ,readonly=on
	mount_step host_root
	make_private /run 755 "${in_view[@]}"
	make_private /tmp 1777 "${in_view[@]}"
	make_private /var/tmp 1777 "${in_view[@]}"
	mount_step ours $OURS
	while LC_ALL=C IFS= read -rd '' dir; do
		share "$dir" "$dir"
	done < <(sorted "${shared[@]}")
	mount_step start_in "$here" "$HOSTNAME"
}

add_host_programs()
{
	local python

	cp -R "$PROGRAMS/python" "$GUEST/usr/local"
	# An emulated guest would take seconds over this. A Python that cannot do it loses only time.
	while read -r python; do
		"$python" -ISm compileall -qq "$GUEST/usr/local/python" &>/dev/null || true
	done < <(type -P python3 /usr/bin/python3 | uniq)
	# The host's modprobe and udevadm would not work on the guest's kernel.
	cp "$ROOT/tools/vm/guest/modprobe" "$GUEST/usr/local/bin"
	cp "$GUEST/usr/bin/udevadm" "$GUEST/usr/local/bin"
	mkdir "$GUEST/usr/local/libexec"
}

# The environment that mcs85-vm was started with, which scripts/lib.sh has changed since.
add_host_environment()
{
	local entry name
	local -A variables=([PATH]=/usr/local/bin:/usr/bin:/bin)

	while LC_ALL=C IFS= read -rd '' entry; do
		[[ $entry != [!=]*=* ]] || variables[${entry%%=*}]=${entry#*=}
	done </proc/$$/environ

	variables[PATH]=$OURS/bin:${variables[PATH]}:/usr/sbin:/sbin
	variables[LD_LIBRARY_PATH]=$OURS/lib${variables[LD_LIBRARY_PATH]:+:${variables[LD_LIBRARY_PATH]}}
	variables[PYTHONPATH]=$OURS/python${variables[PYTHONPATH]:+:${variables[PYTHONPATH]}}
	# These may name a directory that is now read-only, or not there.
	unset 'variables[TMPDIR]' 'variables[TMP]' 'variables[TEMP]' 'variables[XDG_RUNTIME_DIR]'
	# This is how git knows that root may trust the user's repositories.
	((EUID == 0)) || variables[SUDO_UID]=$EUID

	for name in "${!variables[@]}"; do
		printf '%s=%s\0' "$name" "${variables[$name]}"
	done >"$GUEST/etc/mcs85-vm/environment"
}
