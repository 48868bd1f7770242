# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Snapshots of a guest that has booted, and waits for the files of a run. An emulated
# guest resumes one in a fraction of the time that it takes to boot.
#
# A snapshot is a directory with QEMU's "state" and the boot's "log", named by a digest of
# all that went into it. There are no locks: it is made under another name and renamed
# when whole, and a run reads it through open files, so anybody may remove it at any time.

SNAPSHOTS=$CACHE/snapshots
SNAPSHOTS_MAX_BYTES=$((2 << 30))

# snapshot_path KERNEL-IMAGE ARGUMENT...: where the snapshot belongs of a machine with
# these further arguments for QEMU and the kernel.
snapshot_path()
{
	local name

	name=$({
		printf '%s\n' "${@:2}"
		identity "$1" "$(command -v "$QEMU")"
		"$QEMU" --version
		# The guest has measured the rate of the host's clock, so the snapshot must not
		# travel to another host with the cache.
		cat /proc/sys/kernel/random/boot_id
	} | digest - "$WORK/initrd" "$ROOT"/tools/vm/{qemu,snapshot}.sh)
	echo "$SNAPSHOTS/$name"
}

# Keep those that were used last, as far as they fit. What a killed run left goes likewise.
prune_snapshots()
{
	local bytes name total=0

	while read -r _ bytes name; do
		((total += bytes, total <= SNAPSHOTS_MAX_BYTES)) || rm -rf "${SNAPSHOTS:?}/$name"
	done < <(cd "$SNAPSHOTS" && for name in *; do
		echo "$(stat -c %.Y "$name") $(du -sb "$name")"
	done 2>/dev/null | sort -rn)
}

# Print the commands for QEMU's monitor, once init has reported.
save_when_booted()
{
	until read -r _ <"$WORK/verdict"; do
		kill -0 $$ || return
		sleep 0.05
	done 2>/dev/null
	# shellcheck disable=SC2016 # for the shell that QEMU starts
	printf '%s\n' 'migrate_set_parameter max-bandwidth 100G' \
		'migrate_set_parameter downtime-limit 100000' \
		'migrate "exec:cat >\"$MCS85_STATE\""' 'info migrate' quit
}

# boot_and_save DIRECTORY: returns as boot does. Only a clean boot leaves a state there.
boot_and_save()
{
	local asker outcome=0

	mkfifo "$WORK/monitor.in"
	truncate -s 0 "$WORK"/{monitor.out,verdict}
	save_when_booted 1<>"$WORK/monitor.in" </dev/null &
	asker=$!
	MCS85_STATE=$1/partial start_guest "${UNCONNECTED_PORTS[@]}" -mon monitor \
		-chardev "pipe,id=monitor,path=${WORK//,/,,}/monitor" </dev/null || outcome=$?
	kill $asker 2>/dev/null

	if grep -q 'status:[[:space:]]*completed' "$WORK/monitor.out" && [[ ! $(verdict)$(complaint) ]]; then
		cp "$WORK/log" "$1" && sync "$1"/* && mv "$1"/{partial,state}
	fi
	return $outcome
}

# resume STATE-FD LOG-FD: returns as boot does. The log begins with that of the boot.
resume()
{
	local outcome=0

	run_command -incoming "exec:cat /proc/$$/fd/$1" || outcome=$?
	cat - "$WORK/log" <&"$2" >"$WORK/whole-log"
	mv "$WORK"/{whole-,}log
	return $outcome
}

# run_from_snapshot PATH: make it if need be, and run the command. Returns as boot does.
# Trouble with the snapshot itself, such as a full disk, only costs a boot.
run_from_snapshot()
{
	local new state='' boot_log outcome=0

	if { exec {boot_log}<"$1/log" {state}<"$1/state"; } 2>/dev/null; then
		touch -c "$1"
	elif mkdir -p "$SNAPSHOTS" && new=$(mktemp -d "$1.XXXXXX"); then
		prune_snapshots
		boot_and_save "$new" || outcome=$?
		if { exec {boot_log}<"$new/log" {state}<"$new/state"; } 2>/dev/null; then
			rm -rf "$1"
			mv -T "$new" "$1"
		fi 2>/dev/null
		rm -rf "$new"
		prune_snapshots
		# The boot itself has failed, which is for the caller to judge.
		[[ $outcome == 0 && ! $(complaint) && ! $(verdict) ]] || return $outcome
	fi

	if [[ $state ]]; then
		resume "$state" "$boot_log" || outcome=$?
		[[ $outcome == "$QEMU_FAILED" && ! -s $WORK/awake ]] || return $outcome
		rm -rf "$1"
	fi
	note "cannot use a snapshot in $SNAPSHOTS; booting instead"
	run_command
}
