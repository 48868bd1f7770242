# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# A random script that is interrupted by save and up must print what it prints in one go.
# TOP is the directory of the selftests. Arguments "$@" are options of "script".

# The counts of losses are not a part of a chip's state, and gpiochips may differ.
comparable() {
	sed -e '/^warning  irq_lost/d; /^warning  slipped_ns/d' \
		-e 's/"irq_lost.*"slipped_ns": [0-9]*//; s/"gpio":.*"memory_size"//'
}

# split_run SEED LINES [RUNNING]: make a script, its output, and its two parts.
split_run() {
	run_seed=$1
	awk -v seed=$(($1 * 7919)) -v lines="$2" -v running="${3:-0}" \
		-f "$TOP/ctl/random_script.awk" >whole
	mcs85ctl script --local whole >printed 2>errors || fail "seed $1: $(tail -n 1 errors)"
	comparable <printed >expected
	cut_at=$((3 + $1 * 7919 % $2))
	{ head -n $cut_at whole; echo "save ctl-a ctl-b ctl-c"; } >first
	{ echo "up saved"; tail -n +$((cut_at + 1)) whole; } >second
}

begin_and_save() {
	mcs85ctl script "$@" first >printed 2>errors || fail "seed $run_seed: $(tail -n 1 errors)"
	sed '/^format /,$d' printed >before
	sed -n '/^format /,$p' printed >saved
}

go_on() {
	mcs85ctl script "$@" second >after 2>errors || fail "seed $run_seed: $(tail -n 1 errors)"
	cat before after | comparable | diff -u expected - || fail "seed $run_seed, options '$*'"
}
