#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# selftests/run/answer_test.sh, on a local board.

# shellcheck source=selftests/host/run_lib.sh
. "$(dirname "$0")/run_lib.sh"
# shellcheck source=selftests/run/answer_test.sh
. "$ROOT/selftests/run/answer_test.sh"
