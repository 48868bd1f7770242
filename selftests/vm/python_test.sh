#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The Python package on the kernel's board, the way that users' own projects get there.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
. "$ROOT/selftests/python/pytest.sh"

"$ROOT/scripts/deps" test
cd "$ROOT"
# test_abi.py needs no board, and a compiler is slow in a guest. gpio/ and pi/ have their own tests.
pytest_tap tools/mcs85-vm --host env PYTHONDONTWRITEBYTECODE=1 "${PYTEST[@]}" --mcs85=kernel \
	--ignore selftests/python/test_abi.py --ignore docs/examples/gpio --ignore docs/examples/pi \
	selftests/python docs/examples
