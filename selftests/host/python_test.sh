#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The Python package on a local board. vm/python_test.sh runs it on the kernel's.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
. "$ROOT/selftests/python/pytest.sh"

export PYTHONPATH=$BUILD/python
cd "$ROOT"
pytest_tap "${PYTEST[@]}" --mcs85=local -m 'not mcs85_kernel' \
	--doctest-glob='*.md' selftests/python docs/examples docs/python.md docs/dialogues.md
