# SPDX-License-Identifier: GPL-2.0-only
"""The fixtures, as another project's tests meet them."""

import errno

import pytest

import mcs85
from mcs85 import pytest_plugin


@pytest.fixture
def run(pytester, board):
    """Run some tests on the same kind of board as this one."""
    def run_tests(text, *options):
        pytester.makepyfile(text)
        kind = "local" if board.local else "kernel"
        return pytester.runpytest_inprocess(f"--mcs85={kind}", *options)
    return run_tests


def test_each_test_gets_new_chips_even_after_a_failure(run, board):
    before = board.chips()
    run("""
        import pytest

        @pytest.mark.parametrize("passes", [False, True, False, True])
        def test_it(mcs85_board, mcs85_8155, mcs85_8355, passes):
            mcs85_board.create("t-same", 8155)
            assert mcs85_8155.peek(0) == 0 and mcs85_8355.type == 8355
            mcs85_8155.poke(0, 1)
            mcs85_8155.tick()
            assert passes

        @pytest.fixture
        def broken(mcs85_8155):
            raise RuntimeError

        def test_whose_setup_fails(broken):
            pass

        def test_that_closes_the_board(mcs85_board, mcs85_8155):
            mcs85_board.close()
    """).assert_outcomes(passed=3, failed=2, errors=1)
    assert board.chips() == before


def test_a_test_that_needs_the_module_is_skipped_only_on_request(run):
    result = run("""
        import pytest

        @pytest.mark.mcs85_kernel
        def test_it():
            assert False
    """, "--mcs85=local", "--strict-markers", "-rs")
    result.assert_outcomes(skipped=1)
    result.stdout.fnmatch_lines(["*needs the mcs85 module*mcs85-vm*"])


@pytest.mark.parametrize("option", ["auto", "kernel"])
def test_a_test_that_needs_the_module_fails_without_it(run, monkeypatch, option):
    class NoModule(mcs85.Board):
        def __init__(self, local=False):
            if not local:
                raise OSError(errno.ENODEV, "the mcs85 module is not loaded")
            super().__init__(local)

    # The machine that runs this may well have the module.
    monkeypatch.setattr(pytest_plugin, "Board", NoModule)
    monkeypatch.setattr(pytest_plugin, "_kernel_makes_chips",
                        pytest_plugin._kernel_makes_chips.__wrapped__)
    result = run("""
        import pytest

        @pytest.mark.mcs85_kernel
        def test_it():
            pass

        def test_that_needs_no_module():
            pass
    """, f"--mcs85={option}")
    result.assert_outcomes(errors=1, passed=1)
    assert result.ret == pytest.ExitCode.TESTS_FAILED
    result.stdout.fnmatch_lines(["*the mcs85 module*"])


@pytest.mark.mcs85_kernel
def test_the_default_is_the_kernels_board_where_chips_can_be_made(run):
    run("""
        def test_it(mcs85_board):
            assert not mcs85_board.local
    """, "--mcs85=auto").assert_outcomes(passed=1)


@pytest.mark.mcs85_kernel
def test_a_chip_goes_though_a_failed_test_still_holds_its_line(run, board):
    before = board.chips()
    run("""
        import fcntl, os, struct

        # GPIO_V2_GET_LINE_IOCTL for line 0, with num_lines at 560 and the result at 588
        def request_line(path):
            request = bytearray(592)
            struct.pack_into("I", request, 560, 1)
            with open(path) as gpiochip:
                fcntl.ioctl(gpiochip, 0xC250B407, request)
            return os.fdopen(struct.unpack_from("i", request, 588)[0])

        def test_it(mcs85_8155):
            line = request_line(mcs85_8155.gpiochip)
            assert line.closed
    """).assert_outcomes(failed=1)
    assert board.chips() == before
