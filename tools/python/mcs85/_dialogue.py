# SPDX-License-Identifier: MIT
"""Dialogues: devices that wait for the pins, and answer."""

from __future__ import annotations

import contextlib
import ctypes
import errno
import itertools
import os
import tempfile
import threading
from collections.abc import Iterable, Iterator
from typing import IO, Any, Literal, Union

from . import _abi
from ._files import Job, Path, c_text
from ._library import FOREVER, Handle, call, error, function, nanoseconds, unsigned

Steps = Union[Path, Iterable[str]]
Repeat = Union[int, Literal["forever"]]

LINES_MAX = 100_000_000


def _is_path(steps: Steps) -> bool:
    """No step is one word, and a str of one line is a step only if it starts like one."""
    if not isinstance(steps, str):
        return isinstance(steps, (bytes, os.PathLike))
    words = steps.lower().split()
    return bool(words) and "\n" not in steps and (
        len(words) == 1 or words[0] not in ("await", "sleep", "drive", "sense"))


def _write_down(steps: Iterable[str], file: IO[str]) -> None:
    for number, line in enumerate([steps] if isinstance(steps, str) else steps):
        if not isinstance(line, str):
            raise TypeError(f"a step must be a str, not {type(line).__name__}")
        if number == LINES_MAX:
            raise error(errno.EFBIG, "the dialogue", f"it has over {LINES_MAX} lines")
        file.write(line if line.endswith("\n") else line + "\n")
    file.flush()


def _options(repeat: Repeat, timeout: float | None) -> Any:
    if repeat == 0 or timeout == 0:
        raise error(errno.EINVAL, "the dialogue", "repeat and timeout must be above 0")
    return _abi.mcs85_answer(
        repeat=_abi.MCS85_REPEAT_FOREVER if repeat == "forever" else unsigned(repeat, 63, "repeat"),
        timeout_ns=0 if timeout is None else max(1, nanoseconds(timeout)))


class Dialogue:
    """A device on a chip's pins, from Chip.answer().

    It is a context manager: the end of the block calls finish() and close(). A failure is
    an OSError that names the line and the levels seen.
    """

    def __init__(self, chip: Handle, steps: Steps, repeat: Repeat, timeout: float | None,
                 on_board: set[Dialogue]) -> None:
        options = _options(repeat, timeout)
        self._on_board = on_board
        self._lock = threading.Lock()
        self._values = bytearray()
        self._lost: OSError | None = None
        self._written: IO[str] | None = None

        with contextlib.ExitStack() as stack:
            path: Any = steps
            if not _is_path(steps):
                self._written = stack.enter_context(tempfile.NamedTemporaryFile(
                    "w+", encoding="utf-8", prefix="mcs85-", newline=""))
                _write_down(path, self._written)
                path, options.name = self._written.name, b"the dialogue"
            pointer = call("dialogue_open", stack.enter_context(chip), c_text(path), options,
                           ctypes.sizeof(options))
            stack.callback(function("dialogue_close"), pointer)
            call("dialogue_start", pointer)
            in_use = stack.pop_all()
        self._handle = Handle(pointer, lambda _: in_use.close(), "the dialogue")
        on_board.add(self)

    def __enter__(self) -> Dialogue:
        return self

    def __exit__(self, kind: object, exception: BaseException | None, traceback: object) -> None:
        try:
            if exception is None:
                self.finish()
            elif hasattr(exception, "add_note"):
                # The block may have failed only because the device had.
                with self._handle as dialogue, self._explaining(dialogue):
                    call("dialogue_wait", dialogue, 0, None)
        except ValueError:
            # It has been closed by hand.
            pass
        except OSError as failure:
            if exception is None:
                raise
            getattr(exception, "add_note")(str(failure))
        finally:
            self.close()

    @contextlib.contextmanager
    def _explaining(self, dialogue: int) -> Iterator[None]:
        """Quote the line in a failure, if the user has no file to look it up in."""
        try:
            yield
        except OSError as cause:
            number = function("dialogue_line")(dialogue)
            if not self._written or not number:
                raise
            with open(self._written.name, encoding="utf-8") as lines:
                line = next(itertools.islice(lines, number - 1, None), "").strip()
            raise OSError(cause.errno, f"{cause.strerror}, at: {line}") from None

    def wait(self, timeout: float | None = None) -> None:
        """Wait for its end; a local board moves its time. Raises TimeoutError after `timeout`."""
        with self._handle as dialogue, self._explaining(dialogue):
            Job("dialogue_wait", dialogue,
                FOREVER if timeout is None else nanoseconds(timeout)).wait()
            if not call("dialogue_wait", dialogue, 0, None):
                raise error(errno.ETIMEDOUT, "the dialogue", f"it goes on after {timeout} seconds")

    def finish(self) -> None:
        """Play out the steps that need nothing more from the program; fail if any are left."""
        with contextlib.ExitStack() as stack:
            dialogue, others = stack.enter_context(self._handle), []
            for other in self._on_board.copy():
                with contextlib.suppress(ValueError):
                    others.append(stack.enter_context(other._handle))
            with self._explaining(dialogue):
                Job("dialogue_finish", dialogue, (ctypes.c_void_p * len(others))(*others),
                    len(others)).wait()

    def close(self) -> None:
        """Take it off the pins, with no verdict. Its values stay."""
        self._on_board.discard(self)
        self._collect()
        self._handle.close()

    def _collect(self) -> None:
        piece = (_abi.mcs85_sensed * 4096)()
        count = len(piece)
        try:
            with self._lock, self._handle as dialogue:
                while count == len(piece):
                    count = call("dialogue_read", dialogue, piece, len(piece))
                    self._values += ctypes.string_at(piece, count * ctypes.sizeof(piece[0]))
                # A loss is told only once nothing is left before it.
                call("dialogue_read", dialogue, piece, 0)
        except ValueError:
            pass
        except OSError as failure:
            self._lost = failure

    def _sensed(self) -> Any:
        self._collect()
        if self._lost:
            raise self._lost
        values = bytes(self._values)
        count = len(values) // ctypes.sizeof(_abi.mcs85_sensed)
        return (_abi.mcs85_sensed * count).from_buffer_copy(values)

    @property
    def sensed(self) -> list[int]:
        """The value of every step "sense" so far."""
        return [each.value for each in self._sensed()]

    @property
    def received(self) -> bytes:
        """What the program has sent: the bits of each "sense" with no "==", highest first.

        So a port gives a byte, and a serial line a bit. A byte that is not whole is left out.
        """
        bits = "".join(format(each.value, f"0{bin(each.pins).count('1')}b")
                       for each in self._sensed() if not each.checked)
        return bytes(int(bits[end - 8:end], 2) for end in range(8, len(bits) + 1, 8))
