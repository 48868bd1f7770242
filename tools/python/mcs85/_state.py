# SPDX-License-Identifier: MIT
"""A chip's state. <mcs85.h> explains each field."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from dataclasses import dataclass

from . import _abi


class PortFlag(enum.IntFlag):
    """PortState.flags"""

    STROBED = 1
    BF = 2
    REQUEST = 4


class TimerFlag(enum.IntFlag):
    """TimerState.flags"""

    RUNNING = 1
    LOADING = 2
    PENDING_STOP = 4
    PENDING_START = 8


@dataclass(frozen=True)
class PortState:
    """One port, as struct mcs85_port_state; all zero if the chip lacks it."""

    outputs: int
    latch: int
    input: int
    flags: PortFlag


@dataclass(frozen=True)
class TimerState:
    """The timer, as struct mcs85_timer_state; all zero on a ROM."""

    written: int
    counter: int
    active: int
    pending: int
    phase: int
    flags: TimerFlag
    next_change: int


@dataclass(frozen=True)
class State:
    """A whole chip at one instant, as struct mcs85_state. `ports` are A, B and C."""

    in_reset: bool
    time_ns: int
    clocks: int
    irq_lost: int
    clock_hz: int
    levels: int
    chip_driven: int
    line_driven: int
    wired: int
    rest: int
    contention: int
    command: int
    status: int
    ports: tuple[PortState, ...]
    timer: TimerState
    irq_unordered: int
    netted: int
    shorted: int
    slipped_ns: int
    closed: int
    pulls: int


def ports_from_c(ports: Iterable[_abi.mcs85_port_state]) -> tuple[PortState, ...]:
    """Copies that do not lean on ctypes."""
    return tuple(PortState(p.outputs, p.latch, p.input, PortFlag(p.flags)) for p in ports)


def from_c(state: _abi.mcs85_state) -> State:
    """A copy that does not lean on ctypes."""
    timer = state.timer
    return State(
        in_reset=bool(state.flags & _abi.MCS85_STATE_IN_RESET),
        time_ns=state.time_ns, clocks=state.clocks, irq_lost=state.irq_lost,
        clock_hz=state.clock_hz,
        levels=state.levels, chip_driven=state.chip_driven, line_driven=state.line_driven,
        wired=state.wired, rest=state.rest, contention=state.contention,
        command=state.command, status=state.status,
        ports=ports_from_c(state.port),
        timer=TimerState(timer.written, timer.counter, timer.active, timer.pending, timer.phase,
                         TimerFlag(timer.flags), timer.next_change),
        irq_unordered=state.irq_unordered, netted=state.netted, shorted=state.shorted,
        slipped_ns=state.slipped_ns, closed=state.closed, pulls=state.pulls,
    )
