# SPDX-License-Identifier: MIT
"""Layouts: the label, the lines, their names and the hogs of a pins gpiochip."""

from __future__ import annotations

import errno
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from . import _abi
from ._library import call, error, function, unsigned

HogState = Literal["input", "low", "high"]

HOG_STATES: dict[HogState, int] = {
    "input": _abi.MCS85_HOG_INPUT,
    "low": _abi.MCS85_HOG_LOW,
    "high": _abi.MCS85_HOG_HIGH,
}


@dataclass(frozen=True)
class Hog:
    """A line that its chip holds, as "input", "low" or "high", in the name of `consumer`."""

    state: HogState
    consumer: str = ""


@dataclass(frozen=True)
class Layout:
    """How a chip's pins gpiochip looks, for Board.create() and from Chip.layout().

    With no `label` it has the chip's name. Only the first `num_lines` pins are
    lines, or all if that is 0. `names` and `hogs` go by pin, such as "PA0"; a line
    whose name is "" has none. A text has up to 31 characters of printable ASCII.
    With `revert_outputs`, a freed output goes back to its rest level, as on gpio-sim.
    """

    label: str = ""
    num_lines: int = 0
    names: Mapping[str, str] = field(default_factory=dict)
    hogs: Mapping[str, Hog] = field(default_factory=dict)
    revert_outputs: bool = False


def pin_name(chip_type: int, pin: int) -> str:
    """The name of a pin's number, such as "PC0"."""
    return str(call("type_pin_name", chip_type, pin).decode())


def _text(text: str, what: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a str, not {type(text).__name__}")
    encoded = text.encode(errors="surrogatepass")
    # A NUL would end the text early, so the library is shown another unprintable byte.
    fault = function("gpio_name_fault")(encoded.replace(b"\0", b"\n"))
    if fault:
        raise error(errno.EINVAL, repr(text), f"{what} {fault.decode()}")
    return encoded


def _pin(chip_type: int, name: str) -> int:
    mask: int = call("type_pins", chip_type, name)
    if mask & (mask - 1):
        raise error(errno.EINVAL, "layout", f"{name!r} is more than one pin")
    return mask.bit_length() - 1


def to_c(layout: Layout, chip_type: int) -> _abi.mcs85_layout:
    """Convert a layout, or say why a chip of this type cannot have it."""
    raw = _abi.mcs85_layout(label=_text(layout.label, "the label"),
                            num_lines=unsigned(layout.num_lines, 32, "num_lines"),
                            flags=_abi.MCS85_LAYOUT_REVERT_OUTPUTS if layout.revert_outputs else 0)
    for pins in layout.names, layout.hogs:
        if len({_pin(chip_type, pin) for pin in pins}) < len(pins):
            raise error(errno.EINVAL, "layout", "one pin is given twice, under two names")

    for pin, name in layout.names.items():
        line = raw.lines[_pin(chip_type, pin)]
        line.name = _text(name, "a line's name")
        line.flags = 0 if name else _abi.MCS85_LINE_UNNAMED
    for pin, hog in layout.hogs.items():
        if not isinstance(hog, Hog):
            raise TypeError(f"a hog must be a Hog, not {type(hog).__name__}")
        if hog.state not in HOG_STATES:
            raise error(errno.EINVAL, pin, f"{hog.state!r} is not one of {', '.join(HOG_STATES)}")
        line = raw.lines[_pin(chip_type, pin)]
        line.hog = HOG_STATES[hog.state]
        line.consumer = _text(hog.consumer, "a consumer")

    fault = function("layout_fault")(raw, unsigned(chip_type, 32, "type"))
    if fault:
        raise error(errno.EINVAL, "layout", fault.decode())
    return raw


def from_c(raw: _abi.mcs85_layout, chip_type: int) -> Layout:
    """The reverse."""
    states = {number: state for state, number in HOG_STATES.items()}
    return Layout(
        raw.label.decode(), raw.num_lines,
        {pin_name(chip_type, pin): line.name.decode() for pin, line in enumerate(raw.lines)
         if line.name or line.flags & _abi.MCS85_LINE_UNNAMED},
        {pin_name(chip_type, pin): Hog(states[line.hog], line.consumer.decode())
         for pin, line in enumerate(raw.lines) if line.hog},
        bool(raw.flags & _abi.MCS85_LAYOUT_REVERT_OUTPUTS))
