#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# libgpiod's own tests, unchanged, on gpio-sim and through our adapters on mcs85. One that
# does not pass on gpio-sim is skipped. They wait for fixed times, so they run under -icount.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

HERE=$ROOT/selftests/libgpiod
WORK=$BUILD/libgpiod

# build SIMULATOR ADAPTER...: a directory with the tests, their tools, and the helper.
build()
{
	local dir=$WORK/$1 tests=$SOURCE/tests tool glib

	mkdir -p "$dir"
	read -ra glib < <(pkg-config --cflags --libs gio-2.0)
	cc "${FLAGS[@]}" -I"$tests"/{gpiosim,gpiosim-glib,harness} -o "$dir/gpiod-test" \
		"$tests"/{tests-*,gpiosim-glib/*,harness/*}.c "${@:2}" "$LIBGPIOD/libgpiod.a" "${glib[@]}"
	for tool in detect info get set mon notify; do
		cc "${FLAGS[@]}" -DGPIOSET_INTERACTIVE -o "$dir/gpio$tool" \
			"$SOURCE"/tools/{"gpio$tool",tools-common}.c "$LIBGPIOD/libgpiod.a" \
			-Wl,--as-needed -ledit
	done
	cp "$SOURCE/tools/gpio-tools-test.bash" "$tests/scripts/gpiod-bash-test-helper.inc" "$dir"
	cp "$(command -v bash)" "$(command -v shunit2)" "$(command -v mountpoint)" "$dir"
}

# run SIMULATOR: its output goes to SIMULATOR.log. A failed test is no failure of the guest.
run()
{
	# shellcheck disable=SC2016 # for the guest's shell
	"$ROOT/tools/mcs85-vm" --kernel latest --icount --timeout 3000 -f "$WORK/$1" sh -c '
		rmmod mcs85 && modprobe mcs85 chips= && cd "$1" || exit
		export PATH=$PWD:$PATH SHUNIT_COLOR=none
		./gpiod-test --tap --keep-going
		echo "The tools:"
		./bash ./gpio-tools-test.bash || :' sh "$1" </dev/null >"$WORK/$1.log" 2>&1
}

# results SIMULATOR: "C|tool NAME pass|fail" for each test that ran.
results()
{
	awk '/^The tools:/ { tools = 1 }
	     !tools && /^(not )?ok [0-9]+ \// { print "C", $(3 + /^not/), /^ok/ && !/# SKIP/ ? "pass" : "fail" }
	     tools && /^test_[a-z_A-Z0-9]+$/ { names[++count] = name = $0 }
	     tools && /^(ASSERT|shunit2):/ { failed[name] = 1 }
	     /^Ran [0-9]+ tests/ { ended = 1 }
	     END {
		failed[name] += !ended
		for (i = 1; i <= count; i++)
			print "tool", names[i], failed[names[i]] ? "fail" : "pass"
	     }' "$WORK/$1.log"
}

"$ROOT/scripts/deps" build vm libgpiod
LIBGPIOD=$("$ROOT/scripts/libgpiod-source")
SOURCE=$LIBGPIOD/source
FLAGS=(-O1 -pthread -D_GNU_SOURCE -I"$SOURCE/include")

quietly project_make library
rm -rf "$WORK"
build gpio-sim "$SOURCE/tests/gpiosim/gpiosim.c" -lkmod -lmount &
build mcs85 -I"$ROOT"/{uapi,tools/lib} "$HERE/gpiosim.c" "$BUILD/lib/libmcs85.a"
wait $!
cat "$HERE/gpiosim.bash" >>"$WORK/mcs85/gpiod-bash-test-helper.inc"

"$ROOT/tools/mcs85-vm" --kernel latest true </dev/null
run gpio-sim &
run mcs85 || die "the guest failed; see $WORK/mcs85.log"
wait $! || die "the guest failed; see $WORK/gpio-sim.log"

echo "TAP version 13"
echo "1..$(cat "$SOURCE"/tests/tests-*.c "$SOURCE/tools/gpio-tools-test.bash" |
	grep -Ec '^(GPIOD_TEST_CASE|test_)')"
awk 'FNR == NR { ours[$2] = $3; passed_here[$1] += $3 == "pass"; next }
     { all[$1]++ }
     $3 != "pass" { print "ok", ++count, $2, "# SKIP it does not pass on gpio-sim" }
     $3 == "pass" {
	passed[$1]++
	failed += ours[$2] != "pass"
	print (ours[$2] == "pass" ? "ok" : "not ok"), ++count, $2
     }
     END {
	for (kind in all)
		printf "# Of %d %s tests, %d pass on gpio-sim and %d on mcs85\n", all[kind], kind,
		       passed[kind], passed_here[kind]
	exit failed || !passed["C"] || !passed["tool"]
     }' <(results mcs85) <(results gpio-sim) | tee "$WORK/results"
