# SPDX-License-Identifier: MIT
"""Watches, and their events."""

from __future__ import annotations

import errno
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from . import _abi
from ._library import FOREVER, Handle, call, error, function, nanoseconds


@dataclass(frozen=True)
class Event:
    """One change, in which any number of pins moved together.

    `levels` has every pin after it, and `changed` those that made a watched edge.
    On a lossy watch, `lost` counts the changes that were dropped since the event before,
    and an event whose `changed` is 0 only tells of such a loss.
    """

    time_ns: int
    clock: int
    levels: int
    changed: int
    lost: int
    _type: int = field(repr=False, compare=False)
    _layout: _abi.mcs85_layout = field(repr=False, compare=False)

    def value(self, pins: str) -> int:
        """The level of a pin or named line, or the value of a port, after the change."""
        try:
            mask: int = call("type_pins", self._type, pins)
        except FileNotFoundError:
            mask = 1 << call("layout_find", self._layout, pins)
        return (self.levels & mask) // (mask & -mask)


class Watch:
    """The changes of some pins, from Chip.watch(). It is a context manager.

    Iterating gives each Event, and ends once none has come for `timeout` seconds;
    None waits without limit, and 0 takes only what has happened already. Waiting
    on a local board moves its time. `start` has the time, the clock count and the
    levels at which the watch began.
    """

    def __init__(self, pointer: int, chip: str, chip_type: int, layout: _abi.mcs85_layout,
                 timeout: float | None, queue_size: int, lossy: bool,
                 now_ns: Callable[[], int]) -> None:
        self._subject = f"the watch of {chip}"
        self._handle = Handle(pointer, function("watcher_close"), self._subject)
        self._type = chip_type
        self._layout = layout
        self._queue_size = queue_size
        self._lossy = lossy
        self._now_ns = now_ns
        self.timeout = timeout
        self.start = self._event(call("watcher_start", pointer).contents)

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __iter__(self) -> Watch:
        return self

    def __next__(self) -> Event:
        for event in self.read(self.timeout, 1):
            return event
        raise StopIteration

    def close(self) -> None:
        """End the watch."""
        self._handle.close()

    def fileno(self) -> int:
        """A descriptor for select() or asyncio. A local board has none."""
        with self._handle as watcher:
            return int(call("watcher_fd", watcher))

    def wait(self, timeout: float | None = None) -> Event:
        """The next event. Raises TimeoutError after `timeout`, or the watch's own."""
        timeout = self.timeout if timeout is None else timeout
        for event in self.read(timeout, 1):
            return event
        raise error(errno.ETIMEDOUT, self._subject, f"no change came in {timeout} seconds")

    def read(self, timeout: float | None = 0, count: int | None = None) -> list[Event]:
        """The queued events, or up to `count`, after at most `timeout` seconds for the first."""
        events = more = self._read(timeout, count)
        if self._lossy:
            return events
        # A loss comes after the events that filled the queue, so go on until the present.
        now = self._now_ns()
        while count is None and more and more[-1].time_ns <= now:
            try:
                more = self._read(0, None)
            except OSError as refusal:
                if refusal.errno != errno.ENODEV:
                    raise
                break
            events += more
        lost = sum(event.lost for event in events)
        if lost:
            raise error(errno.ENOBUFS, self._subject,
                        f"lost {lost} changes; give it a larger queue_size, or lossy=True")
        return events

    def _read(self, timeout: float | None, count: int | None) -> list[Event]:
        left = FOREVER if timeout is None else nanoseconds(timeout)
        room = self._queue_size if count is None else max(0, min(count, self._queue_size))
        events = (_abi.mcs85_event * room)()
        with self._handle as watcher:
            end = self._now_ns() + left if left > 0 else 0
            while True:
                try:
                    got = call("watcher_read", watcher, events, len(events), left)
                except InterruptedError:
                    if left > 0:
                        left = max(0, end - self._now_ns())
                else:
                    return [self._event(event) for event in events[:got]]

    def _event(self, event: Any) -> Event:
        return Event(event.time_ns, event.clock, event.levels, event.changed, event.lost,
                     self._type, self._layout)
