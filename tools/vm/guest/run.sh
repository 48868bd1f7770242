# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# The rest of init, which arrives with the files of one run: load the module, run the
# command, and give the verdict.
# shellcheck disable=SC2154 # init has found the agent's $port

CONFIG=/etc/mcs85-vm

check_taint()
{
	out_of_tree=4096 unsigned=8192
	taint=$(cat /proc/sys/kernel/tainted)
	[ $((taint & ~(out_of_tree | unsigned))) = 0 ] ||
		finish "the kernel is tainted: $taint"
}

check_leaks()
{
	kmemleak=/sys/kernel/debug/kmemleak

	# What only the module points to is a leak once the module has gone.
	kill -KILL -1
	# On a busy host the scans take long enough to pass for a hang.
	/usr/libexec/agent "$port" &
	modules=$(cut -d' ' -f1 /proc/modules | sed '/^mcs85$/q')
	for device in /sys/class/mcs85-device/*/; do
		mcs85ctl unbind "$(basename "$device")" 2>/dev/null
	done
	for chip in /sys/kernel/config/mcs85/*/; do
		[ -d "$chip" ] && echo 0 >"$chip/live" && rmdir "$chip"
	done
	for chip in /sys/class/mcs85/*/; do
		mcs85ctl destroy "$(basename "$chip")" 2>/dev/null
	done
	if [ -d /sys/module/mcs85 ]; then
		# shellcheck disable=SC2086 # a list of names, newest first
		rmmod $modules || finish "the module cannot be unloaded for the leak scan"
	fi

	# kmemleak reports an object that is 5 s old and the same in two scans.
	for pause in 5 0; do
		echo scan >$kmemleak || finish "the leak scan needs a kernel with kmemleak"
		sleep $pause
	done
	if grep . $kmemleak; then
		finish "kmemleak found leaks"
	fi
}

udevadm daemon || finish "the guest cannot receive uevents"
# shellcheck disable=SC2046 # a list of words
modprobe mcs85 $(cat $CONFIG/parameters 2>/dev/null) || finish "the module did not load"
udevadm settle

read -r TERM LANG <$CONFIG/locale
export TERM LANG
cd /work || finish "the guest has no working directory"
if [ -e $CONFIG/mounts ]; then
	# shellcheck source=tools/vm/guest/mounts.sh
	. /usr/libexec/mounts.sh
fi
set -- "$port" $CONFIG/argv
[ ! -e $CONFIG/environment ] || set -- "$@" /host $CONFIG/environment
status=$(/usr/libexec/agent "$@") || finish "the agent failed"

[ -e $CONFIG/leak-scan ] && check_leaks
check_taint
finish "status $status"
