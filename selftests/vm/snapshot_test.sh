#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Snapshots of booted guests: when one is used, and when it must not be. The tests have
# their own cache, kernel directory, and installed mcs85-vm with a module of a few lines.
# shellcheck disable=SC2016 # the guest expands its own commands

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

OWN=$(mktemp -d)
trap 'rm -rf "$OWN"' EXIT
COPY=$OWN/lib/mcs85-vm
IMAGE=$OWN/kernel/arch/x86/boot/bzImage
SNAPSHOTS=$OWN/cache/mcs85/snapshots
VM=(env XDG_CACHE_HOME="$OWN/cache" MCS85_ACCEL=tcg PATH="$OWN/shims:$PATH"
    "$OWN/bin/mcs85-vm" -k "$OWN/kernel")

vm()
{
	"${VM[@]}" "$@"
}

# plant_module STATEMENT: what mcs85.ko does when it is loaded.
plant_module()
{
	cat >"$COPY/driver/small.c" <<-END
		#include <linux/module.h>
		static int __init start(void) { $1; return 0; }
		module_init(start);
		MODULE_DESCRIPTION("small");
		MODULE_LICENSE("GPL");
	END
}

# shim PROGRAM COMMANDS: they run before the real one, which gets "$@".
shim()
{
	printf '#!/bin/sh\n%s\nexec %s "$@"\n' "$2" "$(command -v "$1")" >"$OWN/shims/$1"
	chmod +x "$OWN/shims/$1"
}

prepare()
{
	local kdir modules

	kdir=$("$ROOT/scripts/kernel" 6.12 | sed -n 2p)
	modules=${kdir%/build}/lib/modules
	project_make -s install-vm PREFIX="$OWN" >/dev/null
	printf '%s\n' 'obj-m := mcs85.o' 'mcs85-y := driver/small.o' >"$COPY/Kbuild"
	plant_module ''

	mkdir -p "$OWN"/{shims,cache/mcs85} "${IMAGE%/*}"
	{ "$ROOT/scripts/gpiod" 1; "$ROOT/scripts/gpiod" 2; } >/dev/null
	ln -s "$CACHE/gpiod" "$OWN/cache/mcs85"
	ln -s "$kdir"/{.config,.kernelvariables,Makefile,Module.symvers,include,scripts,tools} "$OWN/kernel"
	ln -s "$kdir"/arch/x86/* "$OWN/kernel/arch/x86"
	cp "${kdir%/build}/vmlinuz" "$IMAGE"
	find "$modules" -regextype egrep -regex '.*/(configfs|netfs|9p|9pnet|9pnet_virtio)\.ko.*' \
		-exec cp -t "$OWN/kernel" {} +
}

teardown()
{
	rm -f "$OWN"/shims/* "$OWN/kernel/virtio_pci.ko"
}

# The times in the kernel's first messages tell one boot from another.
WHICH_BOOT='dmesg | head -n 300 | md5sum'

a_second_run_resumes_with_its_own_clock_random_numbers_and_log()
{
	local run before after

	for run in 1 2; do
		before=$(date +%s)
		vm --log log$run sh -c "$WHICH_BOOT; date +%s
			head -c 16 /dev/urandom | xxd -p
			cat /proc/sys/kernel/random/boot_id
			echo '<3>run $run' >/dev/kmsg" >out$run 2>err
		after=$(date +%s)
		expect_eq "$(<err)" ''
		(($(sed -n 2p out$run) >= before && $(sed -n 2p out$run) <= after))
		expect_eq "$(grep -o 'run .*' log$run)" "run $run"
	done
	expect_eq "$(comm -12 <(sort out1) <(sort out2))" "$(head -n 1 out1)"
	expect_eq "$(head -n 1 log2)" "$(cat "$SNAPSHOTS"/*/log log2 | tr -d '\r' | sed -n 1p)"
}

# The kernel patches its code then, which QEMU before 8.1 gets wrong at times on two CPUs.
random_numbers_are_ready_before_the_second_cpu_starts()
{
	vm dmesg >log
	expect_eq "$(grep -Eo 'crng init done|Booting .*[Pp]rocessor 1' log | cut -c1-4 | xargs)" 'crng Boot'
}

# The guest reads its clock between two readings of the host's, at both ends of a pause.
the_clock_is_right_to_the_second_and_keeps_its_rate()
{
	local before now after

	coproc vm sh -c 'echo; while read -r _; do date +%s; done'
	read -ru "${COPROC[0]}"
	for _ in 1 2; do
		before=$(date +%s)
		echo >&"${COPROC[1]}"
		read -ru "${COPROC[0]}" now
		after=$(date +%s)
		((now >= before - 1 && now <= after)) || fail "$now is not within $before and $after"
		sleep 3
	done
	eval "exec ${COPROC[1]}>&-"
	wait
}

a_new_module_tools_files_and_command_arrive_in_the_same_snapshot()
{
	local boot

	boot=$(vm sh -c "$WHICH_BOOT")
	plant_module 'pr_info("second module\n")'
	printf '#!/bin/sh\necho second tool\n' >"$COPY/built/bin/mcs85ctl"
	echo 'a file' >file
	expect_eq "$(vm -f file -m 9pnet sh -ec "$WHICH_BOOT; dmesg | grep -o 'second module'
		mcs85ctl; cat file; modprobe 9pnet")" "$boot"$'\nsecond module\nsecond tool\na file'
}

# The same name, size and date, as a package's files may have. The byte is an obsolete
# field of the boot header, which the guest can read.
a_kernel_that_is_changed_in_place_boots_afresh()
{
	local read_it=(od -An -tx1 -j $((0x1f8)) -N 1 /sys/kernel/boot_params/data)

	expect_eq "$(vm "${read_it[@]}")" ' 00'
	touch -r "$IMAGE" date
	printf Z | dd of="$IMAGE" bs=1 seek=$((0x1f8)) conv=notrunc
	touch -r date "$IMAGE"
	expect_eq "$(vm "${read_it[@]}")" ' 5a'
}

a_kernel_argument_boots_afresh()
{
	vm true
	expect_in "$(vm --kernel-arg 'mcs85.x=$(a),b' --kernel-arg quiet cat /proc/cmdline)" ' mcs85.x=$(a),b quiet'
}

another_qemu_boots_afresh()
{
	vm true
	shim qemu-system-x86_64 'set -- "$@" -smbios type=1,product=another'
	expect_eq "$(vm cat /sys/class/dmi/id/product_name)" another
}

cpus_icount_and_shares_each_have_their_own_snapshot()
{
	local boots

	mkdir one two
	touch one/1 two/2
	{
		vm sh -c "$WHICH_BOOT; nproc"
		vm -c 1 sh -c "$WHICH_BOOT; nproc"
		vm --icount sh -c "$WHICH_BOOT; grep -o 'cpu MHz.*' /proc/cpuinfo | grep -Eo ' (999|1000)'"
		vm --share one sh -c "$WHICH_BOOT; ls one"
		vm --share two sh -c "$WHICH_BOOT; ls two"
	} >out 2>err
	expect_eq "$(<err)" ''
	expect_eq "$(sed -n 's/999/1000/; 2~2p' out | xargs)" '2 1 1000 1 2'
	# Which directory is shared makes no difference to the machine.
	mapfile -t boots < <(sed -n 1~2p out)
	expect_eq "$(printf '%s\n' "${boots[@]}" | sort -u | wc -l) ${boots[3]}" "4 ${boots[4]}"
}

# The guest loads a module named virtio_pci while it boots. One complaint panics, and
# the other, like lockdep's, does not.
a_warning_at_module_load_or_at_boot_fails_every_run()
{
	local complaint before

	for complaint in 'WARN_ON(1)' 'pr_err("BUG: planted\n")'; do
		plant_module "$complaint"
		expect_error 125 'the kernel reported' vm true
		cp "$OWN"/cache/mcs85/installed/module/*/mcs85.ko "$OWN/kernel/virtio_pci.ko"
		plant_module ''
		before=$(ls "$SNAPSHOTS")
		expect_error 125 'the kernel reported' vm true
		expect_eq "$(ls "$SNAPSHOTS")" "$before"
		rm "$OWN/kernel/virtio_pci.ko"
	done
}

runs_side_by_side_leave_one_sound_snapshot()
{
	local first

	rm -rf "$SNAPSHOTS"
	vm echo one >first 2>&1 &
	first=$!
	expect_eq "$(vm echo two 2>&1)" two
	wait $first
	expect_eq "$(<first) $(vm echo three 2>&1)" 'one three'
	expect_eq "$(find "$SNAPSHOTS" -type f -printf '%f\n' | sort | xargs)" 'log state'
}

# QEMU writes the state through a cat with no arguments.
a_run_that_is_killed_while_it_saves_spoils_nothing()
{
	local status=0

	rm -rf "$SNAPSHOTS"
	mkdir temporary
	shim cat "[ -z \"\$MCS85_STATE\" ] || { head -c 9999999; kill -KILL -\$(head '$PWD/group'); exit 1; }"
	TMPDIR=$PWD/temporary setsid -w sh -c 'echo $$ >group; exec "$@"' sh "${VM[@]}" true || status=$?
	((status == 9 || status == 137)) || fail "the run was not killed; its status is $status"
	rm "$OWN/shims/cat"
	expect_eq "$(vm echo fine 2>&1)" fine
}

a_damaged_snapshot_or_a_full_disk_costs_only_a_boot()
{
	vm true
	truncate -s 50M "$SNAPSHOTS"/*/state
	expect_eq "$(echo input | vm cat 2>err)" input
	expect_in "$(<err)" 'booting instead'
	expect_eq "$(find "$SNAPSHOTS" -name state)" ''

	shim cat '[ -z "$MCS85_STATE" ] || exec >/dev/full'
	expect_eq "$(echo input | vm cat 2>err)" input
	expect_in "$(<err)" 'booting instead'
	expect_eq "$(find "$SNAPSHOTS" -name state)" ''
}

the_cache_keeps_the_last_used_within_2_gib()
{
	local age

	rm -rf "$SNAPSHOTS"
	for age in 1 2 3 4; do
		mkdir -p "$SNAPSHOTS/old.$age"
		truncate -s 511M "$SNAPSHOTS/old.$age/state"
		touch -d "$age days ago" "$SNAPSHOTS/old.$age"
	done
	vm true
	expect_eq "$(cd "$SNAPSHOTS" && echo old.* && echo */log | wc -w)" $'old.1 old.2 old.3\n1'
	(($(du -sb "$SNAPSHOTS" | cut -f1) <= 2 << 30))
}

before_tests prepare
tap_run a_second_run_resumes_with_its_own_clock_random_numbers_and_log \
	random_numbers_are_ready_before_the_second_cpu_starts \
	the_clock_is_right_to_the_second_and_keeps_its_rate \
	a_new_module_tools_files_and_command_arrive_in_the_same_snapshot \
	a_kernel_that_is_changed_in_place_boots_afresh a_kernel_argument_boots_afresh another_qemu_boots_afresh \
	cpus_icount_and_shares_each_have_their_own_snapshot \
	a_warning_at_module_load_or_at_boot_fails_every_run runs_side_by_side_leave_one_sound_snapshot \
	a_run_that_is_killed_while_it_saves_spoils_nothing \
	a_damaged_snapshot_or_a_full_disk_costs_only_a_boot the_cache_keeps_the_last_used_within_2_gib
