# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Starting QEMU, and judging what came of it. Files go in the directory $WORK.

PROBE_SECONDS=8

# The outcomes in relay.c.
# shellcheck disable=SC2034 # for snapshot.sh
QEMU_FAILED=2 TIMED_OUT=3 WENT_SILENT=4

# Any complaint stops the kernel, and a kernel that stops ends QEMU.
KERNEL_ARGS=(loglevel=5 panic=-1 oops=panic panic_on_warn=1 softlockup_panic=1 hung_task_panic=1
	     sysctl.kernel.panic_on_rcu_stall=1 cryptomgr.notests maxcpus=1 rcupdate.rcu_expedited=1)

# choose_machine amd64|arm64: once, before the first boot.
choose_machine()
{
	if [[ $1 == amd64 ]]; then
		QEMU=qemu-system-x86_64 QEMU_PACKAGE=qemu-system-x86
		# On QEMU's default machine each PCI device costs a long loop in ACPI's _PRT method,
		# which takes the kernel 'debug' half a minute. This one has a table instead.
		MACHINE=(-machine "q35,sata=off,smbus=off" -device "isa-serial,index=1,chardev=verdict")
		# The guest runs the host's programs, which may be built for x86-64-v2 or v3. This
		# is the least CPU that has both; "max" adds features that are slow to emulate.
		# Without xsaveopt, QEMU 7.2 hangs when the kernel turns XSAVE on.
		EMULATED_CPU=qemu64,check=off,+popcnt,+ssse3,+sse4.1,+sse4.2
		EMULATED_CPU+=,+abm,+avx,+avx2,+bmi1,+bmi2,+f16c,+fma,+movbe,+xsave,+xsaveopt
		# The kernel patches its code when its random numbers become ready. With this,
		# that happens while it has one CPU; see start_cpus in guest/init.
		EMULATED_CPU+=,+rdrand
		KERNEL_ARGS+=(console=ttyS0 mcs85_verdict=ttyS1 reboot=t tsc=reliable no_timer_check)
	else
		# shellcheck disable=SC2034 # for mcs85-vm
		QEMU=qemu-system-aarch64 QEMU_PACKAGE=qemu-system-arm
		# This machine has only one serial port of its own.
		MACHINE=(-machine "virt,gic-version=max" -device "pci-serial,chardev=verdict")
		# It has the instructions of a Raspberry Pi 5, and like that runs 32-bit programs.
		EMULATED_CPU=neoverse-n1
		# Without its own GPIO controller, our gpiochips have the same numbers as on x86-64.
		KERNEL_ARGS+=(console=ttyAMA0 mcs85_verdict=ttyS0 initcall_blacklist=pl061_gpio_driver_init)
	fi
}

# Besides the agent's port, init has one for the files of its run, and one to wait on.
INIT_PORTS=(-device "virtserialport,chardev=files,nr=2" -device "virtserialport,chardev=wake,nr=3")
UNCONNECTED_PORTS=(-chardev "null,id=files" -chardev "null,id=wake")

# boot TIMEOUT SILENCE KERNEL-IMAGE MORE-KERNEL-ARGS QEMU-ARG...
#
# Returns one of relay.c's outcomes.
boot()
{
	local cpu=$EMULATED_CPU

	[[ " ${*:5} " != *" -accel kvm "* ]] || cpu=host
	truncate -s 0 "$WORK"/{verdict,log}
	"$PROGRAMS/vm/relay" "$1" "$2" \
		"$QEMU" -nodefaults -no-user-config -display none -no-reboot -nic none \
		"${MACHINE[@]}" -cpu "$cpu" -m 1536 \
		-kernel "$3" -initrd "$WORK/initrd" -append "${KERNEL_ARGS[*]} $4" \
		-serial "file:$WORK/log" -chardev "file,id=verdict,path=${WORK//,/,,}/verdict" \
		-chardev socket,id=agent,fd=3 -device virtio-serial-pci,max_ports=4 \
		-device virtserialport,chardev=agent,nr=1 "${@:5}"
}

# What init has reported, other than that it has booted.
verdict()
{
	tr -d '\r' <"$WORK/verdict" | sed /^booted$/d
}

# QEMU can accept a /dev/kvm on which no guest runs, as on some nested hosts.
fill_kvm_probe()
{
	if boot $PROBE_SECONDS 0 "$2" mcs85_vm_probe=1 -accel kvm -smp 2 \
		"${INIT_PORTS[@]}" "${UNCONNECTED_PORTS[@]}" 2>/dev/null &&
	   [[ $(verdict) ]]; then
		echo kvm
	else
		echo tcg
	fi >"$1/accelerator"
}

# accelerator KERNEL-IMAGE: print kvm or tcg.
accelerator()
{
	local dir

	if [[ ${MCS85_ACCEL-} ]]; then
		echo "$MCS85_ACCEL"
	elif [[ -r /dev/kvm && -w /dev/kvm ]]; then
		dir=$(cached kvm "$(uname -nr)" fill_kvm_probe "$1")
		cat "$dir/accelerator"
	else
		echo tcg
	fi
}

fail_run()
{
	note "the guest's log ends:"
	tail -n 200 "$WORK/log" | tr -d '\r' >&2
	die "$*"
}

# Print the kernel's first complaint. Lockdep and others make theirs without a panic.
complaint()
{
	grep -aEm1 '^(\[[^]]*\] *)*(BUG:|WARNING:|UBSAN:|Oops|Kernel panic|rcu: INFO:)' "$WORK/log" |
		tr -d '\r' || true
}

# judge OUTCOME: print the command's exit status, unless the guest itself failed.
judge()
{
	local complaint verdict

	complaint=$(complaint)
	[[ ! $complaint ]] || fail_run "the kernel reported: $complaint"

	case $1 in
	0) ;;
	"$TIMED_OUT") fail_run "the run took too long; --timeout sets the limit" ;;
	"$WENT_SILENT") fail_run "the guest hung" ;;
	*) fail_run "QEMU failed" ;;
	esac

	verdict=$(verdict)
	[[ $verdict =~ ^status\ ([0-9]+)$ ]] ||
		fail_run "${verdict:-the guest stopped before its command had finished}"
	echo "${BASH_REMATCH[1]}"
}
