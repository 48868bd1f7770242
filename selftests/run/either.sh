# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For the tests that see a run only through mcs85run's own output. They hold on
# both kinds of board: in a guest they use the module, and selftests/host/ runs
# them again with --local, by setting "board_option".

# shellcheck source=selftests/run/common.sh
. "$(dirname "$0")/../run/common.sh"

run() {
	mcs85run ${board_option:+"$board_option"} --speed max "$@"
}

# more_chips TYPE NAME...: a local board makes them by itself.
more_chips() {
	[ -z "${board_option-}" ] || return 0
	type=$1
	shift
	for name; do
		echo "create $name $type --gpio none"
		undo destroy "$name"
	done | mcs85ctl script -
}

# field NAME...: these numbers, strings or arrays of the report in the file "report"
field() {
	for name; do
		sed -E "s/\"chips\": .*\"memory\":/\"memory\":/
			s/.*\"$name\": (\[([^]]*)\]|\"([a-z]*)\"|([0-9]+)).*/\2\3\4/; s/,//g" report
	done | xargs
}

# stamps FILE SIGNAL: a VCD's signal as "TIME=LEVEL ...", with its first level
stamps() {
	awk -v name="$2" '
		$1 == "$var" && $5 == name { code = $4 }
		/^#/ { time = substr($0, 2) }
		/^[01]/ && substr($0, 2) == code { print time "=" substr($0, 1, 1) }' "$1" | xargs
}

# edges FILE SIGNAL [HZ]: the same, with nanoseconds turned into clocks
edges() {
	stamps "$1" "$2" | tr ' ' '\n' |
		awk -F = -v hz="${3:-3072000}" '{ printf "%.0f=%s\n", $1 * hz / 1e9, $2 }' | xargs
}

# capture UNIT SIGNAL TIME=LEVEL...: write in.vcd
capture() {
	echo "\$timescale $1 \$end \$var wire 1 ! $2 \$end \$enddefinitions \$end" >in.vcd
	shift 2
	for change; do
		echo "#${change%=*} ${change#*=}!"
	done >>in.vcd
}

if [ "${board_option-}" ]; then
	# shellcheck disable=SC2034 # for the tests
	examples=$here/../../docs/examples
	setup() { :; }
	teardown() { :; }
	run_tests() { tap_run "$@"; }
fi
