# SPDX-License-Identifier: MIT
"""Operations, for Chip.run() and Chip.batch()."""

from __future__ import annotations

import enum
from typing import NamedTuple

from . import _abi
from ._library import unsigned


class Code(enum.IntEnum):
    """What an operation does; <mcs85.h> says which fields each one uses."""

    IO_READ = 1
    IO_WRITE = 2
    MEM_READ = 3
    MEM_WRITE = 4
    DRIVE = 5
    SENSE = 6
    TICK = 7
    RESET = 8
    ALE = 9
    RD = 10
    WR = 11
    IOR = 12
    PULL = 13


class Ale(enum.IntFlag):
    """Op.flags for Code.ALE: the control pins that are high."""

    IO = 1
    CE1 = 2
    CE2 = 4


class Bus(enum.IntFlag):
    """Op.status of a raw bus cycle."""

    UNSELECTED = 1
    WAIT = 2


class Op(NamedTuple):
    """One operation, as struct mcs85_op. Running it gives a copy with the results."""

    code: Code
    addr: int = 0
    data: int = 0
    mask: int = 0
    levels: int = 0
    clocks: int = 0
    flags: int = 0
    status: int = 0


class BatchError(OSError):
    """A batch failed.

    `failed` is the index of the operation that caused it, or None.
    `results` are those of the operations that ran.
    """

    failed: int | None
    results: list[Op]


def to_c(op: Op) -> _abi.mcs85_op:
    """Refuses a field that does not fit."""
    fields = {name: unsigned(value, 8 * getattr(_abi.mcs85_op, name).size, f"Op.{name}")
              for name, value in zip(op._fields, op)}
    return _abi.mcs85_op(**fields)


def from_c(op: _abi.mcs85_op) -> Op:
    """For an operation that has run, and so has a known code."""
    return Op(Code(op.code), op.addr, op.data, op.mask, op.levels, op.clocks, op.flags, op.status)
