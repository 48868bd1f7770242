#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A run of each fuzzer: FUZZ_SECONDS long, from the seed FUZZ_SEED. What it finds
# goes to build/fuzz, and the seed inputs in NAME_corpus are only read.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

sources=("$ROOT"/selftests/fuzz/*_fuzz.c)
number=0 status=0
echo "TAP version 13"
echo "1..${#sources[@]}"

for source in "${sources[@]}"; do
	name=$(basename "$source" .c)
	fuzzer=$BUILD/fuzz/$name
	corpora=("$fuzzer.corpus")
	for seeds in "${source%_fuzz.c}_corpus" "${source%.c}_corpus"; do
		[[ ! -d $seeds ]] || corpora+=("$seeds")
	done
	rm -rf "$fuzzer.corpus"
	mkdir "$fuzzer.corpus"

	if "$fuzzer" -seed="${FUZZ_SEED:-8155}" -max_total_time="${FUZZ_SECONDS:-15}" -timeout=20 \
		-close_fd_mask=3 -artifact_prefix="$fuzzer." "${corpora[@]}" >"$fuzzer.log" 2>&1; then
		grep '^Done' "$fuzzer.log" | sed 's/^/# /'
		echo "ok $((++number)) $name"
	else
		tail -n 60 "$fuzzer.log" | sed 's/^/# /'
		echo "not ok $((++number)) $name"
		status=1
	fi
done
exit $status
