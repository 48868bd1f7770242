# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# TAP for shell tests. A test is a function whose name states the behaviour:
#
#	a_write_reads_back() { ...; expect_eq "$(mcs85ctl peek c 0)" 0x5a; }
#	tap_run a_write_reads_back ...
#
# Each runs in a subshell under "set -e", in an empty directory of its own,
# between the optional functions "setup" and "teardown".

fail() {
	echo "$*" >&2
	exit 1
}

# expect_eq ACTUAL EXPECTED
expect_eq() {
	[ "$1" = "$2" ] || fail "expected '$2', got '$1'"
}

# expect_in TEXT PART
expect_in() {
	case $1 in
	*"$2"*) ;;
	*) fail "expected '$2' in '$1'" ;;
	esac
}

# expect_error STATUS PART COMMAND...: it exits with STATUS and PART on stderr.
expect_error() {
	tap_want=$1 tap_part=$2 tap_got=0
	shift 2
	tap_text=$("$@" 2>&1 >/dev/null) || tap_got=$?
	[ "$tap_got" = "$tap_want" ] ||
		fail "$*: expected status $tap_want, got $tap_got: $tap_text"
	expect_in "$tap_text" "$tap_part"
}

# wait_for COMMAND...: repeat it until it succeeds; give up after a minute.
wait_for() {
	tap_end=$(($(date +%s) + 60))
	until "$@"; do
		[ "$(date +%s)" -lt "$tap_end" ] || fail "gave up waiting for: $*"
		sleep 0.02
	done
}

setup() { :; }
teardown() { :; }

# tap_run FUNCTION...
tap_run() {
	echo "TAP version 13"
	echo "1..$#"
	tap_n=0 tap_status=0
	for tap_test; do
		tap_n=$((tap_n + 1))
		tap_dir=$(mktemp -d)
		mkdir "$tap_dir/work"
		# Not part of an "if": that would turn "set -e" off inside.
		(
			set -e
			cd "$tap_dir/work"
			trap 'set +e; teardown' EXIT
			setup
			"$tap_test"
		) >"$tap_dir/log" 2>&1
		tap_result=$?
		if [ "$tap_result" = 0 ]; then
			echo "ok $tap_n $tap_test"
		else
			sed 's/^/# /' "$tap_dir/log"
			echo "not ok $tap_n $tap_test"
			tap_status=1
		fi
		rm -rf "$tap_dir"
	done
	return "$tap_status"
}
