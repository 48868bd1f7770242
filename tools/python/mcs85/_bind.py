# SPDX-License-Identifier: MIT
"""Devices that kernel drivers are bound to."""

from __future__ import annotations

import itertools
import pathlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Union

from . import _abi
from ._library import call, free

Item = Union[str, int]
Properties = Mapping[str, Union[bool, Item, Sequence[Item], "Properties"]]


@dataclass(frozen=True)
class Device:
    """A device from Board.bind(). Its driver's files are below `path`, in /sys."""

    name: str
    driver: str
    properties: tuple[str, ...]
    shared: bool
    path: pathlib.Path


def words(properties: str | Properties, child: str = "") -> Iterator[str]:
    """The words of "mcs85ctl bind" for one argument of Board.bind()."""
    if isinstance(properties, str):
        yield properties
        return
    if not isinstance(properties, Mapping):
        raise TypeError(f"properties must be a str or a mapping, not {type(properties).__name__}")
    for name, value in properties.items():
        if isinstance(value, Mapping):
            yield from words(value, f"{child}{name}/")
        elif isinstance(value, bool):
            if value:
                yield child + name
        else:
            items = value if isinstance(value, (list, tuple)) else [value]
            if not all(isinstance(item, (str, int)) for item in items):
                raise TypeError(f"the property {child}{name} cannot be {value!r}")
            yield f"{child}{name}=" + ",".join(item if isinstance(item, str) else str(int(item))
                                               for item in items)


def read_all(board: int) -> list[Device]:
    """All devices of a board."""
    array = call("board_devices", board)
    try:
        return [Device(raw.name.decode(), raw.driver.decode(),
                       tuple(raw.properties.decode().splitlines()),
                       bool(raw.flags & _abi.MCS85_BIND_SHARED), pathlib.Path(raw.path.decode()))
                for raw in (pointer.contents for pointer in itertools.takewhile(bool, array))]
    finally:
        free(array)
