# SPDX-License-Identifier: MIT
"""Players: queues of records that drive pins at exact instants."""

from __future__ import annotations

import contextlib
import ctypes
import errno
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from . import _abi
from ._library import FOREVER, Handle, call, error, function, nanoseconds, unsigned


class Record(NamedTuple):
    """Chip.drive_mask(mask, levels) at `when`: a time in nanoseconds, or a clock count.

    With bit 31 in `mask`, the other pins that have a 1 in `levels` get their switches opened.
    """

    when: int
    mask: int
    levels: int


@dataclass(frozen=True)
class Progress:
    """Records that have acted, those that did so late, those queued, and room for more."""

    played: int
    late: int
    waiting: int
    room: int


class Player:
    """A queue of records for one chip, from Chip.player(). It is a context manager.

    `start` is the instant at which it was made. Closing it drops the records that
    have not acted. Waiting on a local board moves its time.
    """

    def __init__(self, pointer: int, chip: str, now_ns: Callable[[], int]) -> None:
        self._subject = f"the player of {chip}"
        self._handle = Handle(pointer, function("player_close"), self._subject)
        self._now_ns = now_ns
        self.start: int = call("player_start", pointer)

    def __enter__(self) -> Player:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Drop the records that wait, and end the player."""
        self._handle.close()

    def fileno(self) -> int:
        """A descriptor for select() or asyncio. A local board has none."""
        with self._handle as player:
            return int(call("player_fd", player))

    def _time_left(self, timeout: float | None) -> Iterator[int]:
        """What is left of `timeout` for each try, up to a last try with none."""
        while timeout is None:
            yield FOREVER
        left = nanoseconds(timeout)
        end = self._now_ns() + left
        while left > 0:
            yield left
            left = end - self._now_ns()
        yield 0

    def write(self, records: Iterable[tuple[int, int, int]], timeout: float | None = None) -> int:
        """Queue records, in order of time. Returns how many: all, unless `timeout` ran out."""
        converted = [
            _abi.mcs85_record(unsigned(when, 64, "when"), unsigned(mask, 32, "mask"),
                              unsigned(levels, 32, "levels"))
            for when, mask, levels in records]
        raw = (_abi.mcs85_record * len(converted))(*converted)
        done = 0
        with self._handle as player:
            for left in self._time_left(timeout):
                if done == len(raw):
                    break
                try:
                    done += call("player_write", player, ctypes.pointer(raw[done]),
                                 len(raw) - done, left)
                except InterruptedError:
                    pass
                except OSError as cause:
                    raise OSError(cause.errno, f"{cause.strerror} (record {done})") from None
        return done

    def wait(self, timeout: float | None = None) -> Progress:
        """Wait until every record has acted. Raises TimeoutError after `timeout` seconds."""
        with self._handle as player:
            for left in self._time_left(timeout):
                with contextlib.suppress(InterruptedError):
                    if call("player_wait", player, left):
                        return self.progress()
        raise error(errno.ETIMEDOUT, self._subject, f"records still wait after {timeout} seconds")

    def progress(self) -> Progress:
        """How far it has come."""
        raw = _abi.mcs85_progress()
        with self._handle as player:
            call("player_progress", player, raw)
        return Progress(raw.played, raw.late, raw.waiting, raw.room)
