# SPDX-License-Identifier: MIT
"""A chip's saved state. <mcs85.h> explains each field."""

from __future__ import annotations

import ctypes
import errno
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

from . import _abi
from ._library import call, error, unsigned
from ._state import PortState, ports_from_c


@dataclass(frozen=True)
class SavedTimer:
    """The timer in a Snapshot, as struct mcs85_saved_timer; all zero on a ROM."""

    written: int
    active: int
    next: int
    phase: int
    state: int
    pending: int
    flag: int


@dataclass(frozen=True)
class Snapshot:
    """All that a chip needs to go on from an instant, as struct mcs85_snapshot.

    It comes from Board.save(), and can be restored on either kind of board.
    """

    type: int
    clocks: int
    clock_hz: int
    clock_ns: int
    rest: int
    command: int
    ports: tuple[PortState, ...]
    timer: SavedTimer
    memory: bytes
    closed: int = 0
    opposed: int = 0


def from_c(raw: _abi.mcs85_snapshot, memory_size: int) -> Snapshot:
    """A copy that does not lean on ctypes."""
    registers, timer = raw.registers, raw.registers.timer
    return Snapshot(
        raw.type, raw.clocks, raw.clock_hz, raw.clock_ns, raw.rest, registers.command,
        ports_from_c(registers.port),
        SavedTimer(timer.written, timer.active, timer.next, timer.phase, timer.state,
                   timer.pending, timer.flag),
        bytes(raw.memory)[:memory_size], raw.closed, raw.opposed)


def _fill(raw: Any, values: Sequence[int], first: int = 0) -> None:
    """Set the fields of a structure in order, from the one at index `first`."""
    for (name, kind), value in zip(raw._fields_[first:], values):
        setattr(raw, name, unsigned(value, 8 * ctypes.sizeof(kind), name))


def to_c(snapshot: Snapshot, chip: str, memory_size: int) -> _abi.mcs85_snapshot:
    """The structure for the library, if it is a state that a chip can be in."""
    if len(snapshot.memory) != memory_size or len(snapshot.ports) != 3:
        raise error(errno.EINVAL, chip, f"a snapshot needs {memory_size} bytes, and 3 ports")
    raw = _abi.mcs85_snapshot()
    _fill(raw, [snapshot.type, snapshot.clocks, snapshot.clock_hz, snapshot.clock_ns,
                snapshot.rest], first=1)
    _fill(raw.registers, [snapshot.command])
    _fill(raw.registers.timer, astuple(snapshot.timer))
    for port, state in zip(raw.registers.port, snapshot.ports):
        _fill(port, astuple(state))
    raw.closed = unsigned(snapshot.closed, 32, "closed")
    raw.opposed = unsigned(snapshot.opposed, 32, "opposed")
    raw.memory[:memory_size] = snapshot.memory
    if not call("snapshot_is_possible", raw):
        raise error(errno.EINVAL, chip, f"no {snapshot.type} can be in this state")
    return raw
