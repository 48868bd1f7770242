# SPDX-License-Identifier: MIT
"""Fixtures that give each test its own chips. pytest finds them by itself.

--mcs85=kernel or --mcs85=local chooses the board. The default, auto, is the
kernel's if this process can make chips there. A test that needs gpiochips is
marked mcs85_kernel. Without the module it fails; only --mcs85=local skips it.
"""

from __future__ import annotations

import errno
import functools
import gc
import sys
import traceback
from collections.abc import Iterator

import pytest

from . import Board, Chip


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add --mcs85."""
    parser.getgroup("mcs85").addoption(
        "--mcs85", choices=("auto", "kernel", "local"), default="auto",
        help="the board of the mcs85 fixtures; auto is the kernel's if chips can be made there")


def pytest_configure(config: pytest.Config) -> None:
    """Register the marker."""
    config.addinivalue_line("markers", "mcs85_kernel: the test needs the mcs85 module")


def pytest_runtest_setup(item: pytest.Item) -> None:
    """Fail a test that needs the module where there is none, so that CI cannot skip them all."""
    if not item.get_closest_marker("mcs85_kernel"):
        return
    choice = item.config.getoption("--mcs85")
    if choice == "local":
        pytest.skip("needs the mcs85 module and root; try 'mcs85-vm --host pytest'")
    if choice == "kernel":
        Board().close()
    elif not _kernel_makes_chips():
        pytest.fail("this test needs the mcs85 module and root: run 'mcs85-vm --host pytest', "
                    "or skip such tests with --mcs85=local", pytrace=False)


@functools.lru_cache(maxsize=None)
def _kernel_makes_chips() -> bool:
    try:
        with Board() as board:
            board.create(None, 8155, gpio="none")
    except OSError as refusal:
        if refusal.errno in (errno.ENODEV, errno.ENXIO, errno.EACCES):
            return False
        raise
    return True


def _is_local(config: pytest.Config) -> bool:
    choice = config.getoption("--mcs85")
    return bool(choice == "local" or (choice == "auto" and not _kernel_makes_chips()))


def _drop_failed_test() -> None:
    """Close the GPIO requests that only a failed test's traceback still holds."""
    last = getattr(sys, "last_traceback", None)
    traceback.clear_frames(last)
    # Before Python 3.13 a frame keeps a copy of its variables, until it is asked again.
    for frame, _ in traceback.walk_tb(last):
        len(frame.f_locals)
    gc.collect()


@pytest.fixture
def mcs85_board(pytestconfig: pytest.Config) -> Iterator[Board]:
    """A Board. The chips that the test makes with it go afterwards, pass or fail."""
    with Board(local=_is_local(pytestconfig)) as board:
        yield board
        try:
            board.clear()
        except ValueError:  # the test has closed it
            pass
        except OSError:
            # Closing takes a chip that is in use too, but its gpiochip keeps its number meanwhile.
            _drop_failed_test()


@pytest.fixture
def mcs85_8155(mcs85_board: Board) -> Chip:
    """A new 8155 with a name of its own, and an external clock for tick()."""
    return mcs85_board.create(None, 8155, clock=0)


@pytest.fixture
def mcs85_8355(mcs85_board: Board) -> Chip:
    """A new 8355 with a name of its own."""
    return mcs85_board.create(None, 8355)
