# SPDX-License-Identifier: MIT
"""An open chip."""

from __future__ import annotations

import contextlib
import ctypes
import enum
import errno
import functools
import operator
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Union

from . import _abi, _layout, _op, _state
from ._dialogue import Dialogue, Repeat, Steps
from ._files import Axis, Job, Path, axis_number, c_text, c_texts
from ._layout import Layout, pin_name
from ._library import Handle, call, error, function, nanoseconds, unsigned
from ._op import BatchError, Code, Op
from ._player import Player, Progress
from ._state import State
from ._watch import Watch

if TYPE_CHECKING:
    from ._board import Board

Pins = Union[str, int]
Register = Union[str, int]
Value = Union[int, Literal["z", "Z"]]
Bytes = Union[bytes, bytearray, memoryview, Iterable[int]]


class Feature(enum.IntFlag):
    """Chip.features"""

    TIMER = 1
    RAM = 2
    ROM = 4
    EPROM = 8
    GPIO_PINS = 16
    GPIO_CPU = 32
    WIRE_MISSED = 64
    IRQ_ORDER = 128
    NAMES = 256
    NETS = 512
    STIMULUS = 1024
    SNAPSHOT = 2048


@dataclass(frozen=True)
class Wire:
    """A wire that leads to `pin`, from `source_pin` of the chip named `source`."""

    pin: str
    source: str
    source_pin: str
    invert: bool


@dataclass(frozen=True)
class Net:
    """The net that `pin` is on. `others` are its other pins, as (chip's name, pin's name)."""

    pin: str
    pull: Literal["up", "down"]
    others: frozenset[tuple[str, str]]


def _to_bytes(data: Bytes) -> bytes:
    # bytes(3) would be three zeros.
    if isinstance(data, int):
        raise TypeError("expected bytes, not an int")
    return bytes(data)


class Chip:
    """A chip, from Board.create() or Board.open().

    It is a context manager that closes the handle; the chip itself stays.
    A register is an address or a name, such as "cmd", "pa" or "timer-lo".
    Pins are a mask or a name, such as "PA0", "STB_A", "TIMER_OUT" or the port "PB";
    or the name that the chip's Layout gives to a pin's line.
    `name`, `type`, `memory_size`, `num_pins` and `features` say what it is.
    """

    def __init__(self, board: Board, pointer: int, read_only: bool) -> None:
        info = call("chip_info", pointer).contents
        self.board = board
        self.name: str = info.name.decode()
        self.type: int = info.type
        self.memory_size: int = info.mem_size
        self.num_pins: int = info.num_pins
        self.features = Feature(info.features)
        self._read_only = read_only
        self._handle = Handle(pointer, function("chip_close"), f"the chip {self.name}")

    def __repr__(self) -> str:
        kind = "a header" if self.type == _abi.MCS85_TYPE_HEADER else f"an {self.type}"
        return f"<mcs85.Chip {self.name}, {kind}>"

    def __enter__(self) -> Chip:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _call(self, name: str, *args: Any) -> int:
        with self._handle as chip:
            return int(call("chip_" + name, chip, *args))

    def close(self) -> None:
        """Close the handle. Its watches and players go on."""
        self._handle.close()

    def claim(self) -> None:
        """Keep out others who claim the chip, such as mcs85run, until close()."""
        self._call("claim")

    def fileno(self) -> int:
        """The descriptor of the chip's node. A local chip has none."""
        return self._call("fd")

    @property
    def gpiochip(self) -> str:
        """The path of the pins gpiochip, such as "/dev/gpiochip2"."""
        return self._gpiochip("pins", self.board.lookup(self.name).pins_gpiochip)

    @property
    def cpu_gpiochip(self) -> str:
        """The path of the cpu side's gpiochip."""
        return self._gpiochip("cpu", self.board.lookup(self.name).cpu_gpiochip)

    def _gpiochip(self, side: str, path: str | None) -> str:
        if self.board.local:
            raise error(errno.EOPNOTSUPP, self.name, "a local board has no gpiochips")
        if path is None:
            raise error(errno.ENOENT, self.name, f"it was made with no {side} gpiochip")
        return path

    def layout(self) -> Layout:
        """The layout that the chip was made with."""
        raw = _abi.mcs85_layout()
        self._call("layout", raw)
        return _layout.from_c(raw, self.type)

    def pins(self, pins: Pins) -> int:
        """The mask of a pin or port: bit n is pin n, which is GPIO line n too."""
        if not isinstance(pins, str):
            return operator.index(pins)
        return self._call("pins", pins)

    def line(self, pin: Pins) -> int:
        """The number of a pin, and of its GPIO line."""
        mask = self.pins(pin)
        if mask & (mask - 1):
            raise error(errno.EINVAL, self.name, f"{pin!r} is more than one pin")
        return mask.bit_length() - 1

    def register(self, register: Register) -> int:
        """The address of a register."""
        if not isinstance(register, str):
            return register
        return self._call("register", register)

    def read(self, register: Register) -> int:
        """Read a register, with its side effects."""
        return self._call("read", self.register(register))

    def write(self, register: Register, value: int) -> None:
        """Write a register."""
        self._call("write", self.register(register), value)

    def reset(self) -> None:
        """Reset the chip. Its memory stays."""
        self._call("reset")

    def state(self) -> State:
        """The whole chip at one instant, with no side effect."""
        state = _abi.mcs85_state()
        self._call("state", state, ctypes.sizeof(state))
        return _state.from_c(state)

    def peek(self, address: int) -> int:
        """Read a byte of memory."""
        return self._call("peek", address)

    def poke(self, address: int, value: int) -> None:
        """Write a byte of memory. On an 8755 that only clears bits."""
        self._call("poke", address, value)

    def read_memory(self, address: int = 0, size: int | None = None) -> bytes:
        """Read `size` bytes, or up to the end, in one step."""
        size = max(0, self.memory_size - address) if size is None else size
        data = ctypes.create_string_buffer(self.memory_size)
        self._call("read_memory", address, data, size)
        return data.raw[:size]

    def write_memory(self, address: int, data: Bytes) -> None:
        """Write all of `data` in one step, or none of it."""
        data = _to_bytes(data)
        self._call("write_memory", address, data, len(data))

    def load(self, image: Bytes) -> None:
        """Replace a ROM's whole image; what `image` does not fill becomes 0xff."""
        image = _to_bytes(image)
        self._call("load", image, len(image))

    def load_file(self, path: Path, *, base: int | None = None, offset: int | None = None,
                  raw: bool = False, hex: bool = False, decimal: bool = False) -> None:
        """Load Intel HEX, S-records, numbers in text or raw binary, as "mcs85ctl load" does."""
        flags = (_abi.MCS85_IMAGE_RAW * raw | _abi.MCS85_IMAGE_HEX * hex |
                 _abi.MCS85_IMAGE_DECIMAL * decimal | _abi.MCS85_IMAGE_BASE * (base is not None) |
                 _abi.MCS85_IMAGE_OFFSET * (offset is not None))
        self._call("load_file", c_text(path), flags, base or offset or 0)

    def map(self) -> memoryview:
        """The memory itself; read-only for a ROM. The view keeps the handle open."""
        memory = (ctypes.c_uint8 * self.memory_size).from_address(self._call("map"))
        self._handle.__enter__()
        weakref.finalize(memory, self._handle.__exit__).atexit = False
        view = memoryview(memory).cast("B")
        return view if Feature.RAM in self.features and not self._read_only else view.toreadonly()

    def drive(self, pins: Pins, value: Value) -> None:
        """Close the switch of a pin or port, or with "z" open it. Bit 0 is the lowest pin."""
        if value == "z" or value == "Z":
            self._call("release", self.pins(pins))
        else:
            self._call("set_pins", self.pins(pins), value)

    def pull(self, pins: Pins, direction: Literal["up", "down"]) -> None:
        """Set the level that a pin or port has while its switch is open."""
        if direction not in ("up", "down"):
            raise error(errno.EINVAL, self.name, f"{direction!r} is not up or down")
        mask = self.pins(pins)
        self._call("pull", mask, mask if direction == "up" else 0)

    def drive_mask(self, mask: int, levels: int) -> None:
        """Close the switches of any pins in one step, to their bits in `levels`."""
        self._call("drive", mask, levels)

    def sense(self, pins: Pins | None = None) -> int:
        """The level of a pin or the value of a port; by default, every pin as a mask."""
        if pins is None:
            return self._call("sense")
        return self._call("get_pins", self.pins(pins))

    def set_clock(self, hz: int) -> None:
        """Give the timer an internal clock; 0 is external."""
        self._call("set_clock", hz)

    def borrow_clock(self, hz: int) -> None:
        """The same, but the old clock comes back when this object closes or the process ends."""
        self._call("borrow_clock", hz)

    def tick(self, clocks: int = 1) -> None:
        """Give an external clock some pulses. If that takes long, Ctrl-C can stop it."""
        op = _abi.mcs85_op(code=Code.TICK, clocks=unsigned(clocks, 64, self.name))
        while True:
            # After a signal's handler, op.clocks is what is left.
            with contextlib.suppress(InterruptedError):
                self._call("run", op)
                return

    def run(self, op: Op) -> Op:
        """Run any operation, such as a raw bus cycle, and return it with its results."""
        raw = _op.to_c(op)
        self._call("run", raw)
        return _op.from_c(raw)

    def batch(self, ops: Iterable[Op]) -> list[Op]:
        """Check up to 4096 operations, and run them. Each group of 16 is atomic, unless
        it has a long TICK.

        Raises BatchError if the library refuses it.
        """
        converted = [_op.to_c(op) for op in ops]
        raw = (_abi.mcs85_op * len(converted))(*converted)
        done, failed = ctypes.c_size_t(), ctypes.c_size_t()
        try:
            self._call("batch", raw, len(raw), done, failed)
        except OSError as cause:
            known = failed.value < len(raw)
            where = f" (operation {failed.value})" if known else ""
            refusal = BatchError(cause.errno, f"{cause.strerror}{where}")
            refusal.failed = failed.value if known else None
            refusal.results = [_op.from_c(op) for op in raw[:done.value]]
            raise refusal from None
        return [_op.from_c(op) for op in raw]

    def wire(self, pins: Pins, to: Chip, to_pins: Pins, *, invert: bool = False) -> None:
        """Wire a pin or port of this chip to one of `to`, which may be this chip."""
        with self._handle as source, to._handle as destination:
            call("chip_wire", source,
                 self.pins(pins), destination, to.pins(to_pins),
                 _abi.MCS85_WIRE_INVERT if invert else 0)

    def unwire(self, pins: Pins) -> None:
        """Remove the wires that lead to a pin or port."""
        self._call("unwire", self.pins(pins))

    def wires(self) -> list[Wire]:
        """The wires that lead to this chip, pin by pin."""
        found = []
        for pin in range(self.num_pins):
            wire = _abi.mcs85_wire()
            try:
                self._call("get_wire", pin, wire)
                source = self.board.lookup(wire.src_name.decode())
            except FileNotFoundError:
                continue
            found.append(Wire(pin_name(self.type, pin), source.name,
                              pin_name(source.type, wire.src_pin),
                              bool(wire.flags & _abi.MCS85_WIRE_INVERT)))
        return found

    def unnet(self, pin: Pins) -> None:
        """Take a pin off its net. Board.net() makes nets."""
        self._call("leave_net", self.line(pin))

    def nets(self) -> list[Net]:
        """The nets that this chip is on, pin by pin."""
        found = []
        raw, flags = (_abi.mcs85_net_pin * _abi.MCS85_NET_PINS_MAX)(), ctypes.c_uint()
        for pin in range(self.num_pins):
            with contextlib.suppress(FileNotFoundError):
                count = self._call("get_net", pin, raw, len(raw), flags)
                others = [(self.board.lookup(each.name.decode()), each.pin) for each in raw[:count]]
                found.append(Net(
                    pin_name(self.type, pin),
                    "down" if flags.value & _abi.MCS85_NET_PULL_DOWN else "up",
                    frozenset((chip.name, pin_name(chip.type, number)) for chip, number in others)))
        return found

    def player(self, axis: Axis = "time", queue_size: int = 4096) -> Player:
        """A queue of records that act at the board's times, or at this chip's clock counts."""
        pointer = self._call("play", axis_number(axis), queue_size)
        player = Player(pointer, self.name, self.board.now_ns)
        self.board._close_later(player)
        return player

    def play(self, changes: Iterable[tuple[float, Pins, Value]], *,
             lead: float = 0.05) -> Progress:
        """For each (seconds, pins, value), drive(pins, value) at exactly that time, and wait.

        The times count from `lead` seconds after the call, and may not go back. The
        result says how many changes were late, as they are if `lead` is too short. If the
        chip slips meanwhile, it raises OSError.
        """
        find = functools.lru_cache(maxsize=None)(self.pins)
        records: list[tuple[int, int, int]] = []
        for seconds, pins, value in changes:
            when, mask = nanoseconds(lead) + nanoseconds(seconds), find(pins)
            lets_go = value == "z" or value == "Z"
            levels = mask if isinstance(value, str) else value * (mask & -mask)
            if levels & ~mask or lets_go != isinstance(value, str) or \
                    not 0 < mask < 1 << self.num_pins:
                raise error(errno.EINVAL, self.name, f"cannot put {value} on {pins!r}")
            if records and when < records[-1][0]:
                raise error(errno.EINVAL, self.name, f"the change at {seconds} goes back in time")
            records.append((when, _abi.MCS85_DRIVE_OPEN if lets_go else mask, levels))
        queue_size = min(len(records) + 1, _abi.MCS85_STIMULUS_QUEUE_MAX)
        slipped_ns = self.state().slipped_ns
        with self.player(queue_size=queue_size) as player:
            # In pieces, so that the first need not wait until all are converted.
            for first in range(0, len(records), 256):
                player.write((player.start + when, mask, levels)
                             for when, mask, levels in records[first:first + 256])
            progress = player.wait()
        if self.state().slipped_ns != slipped_ns:
            raise error(errno.ETIME, self.name, "it slipped, so the times are wrong")
        return progress

    def play_file(self, path: Path, map: Mapping[str, str] | None = None, *,
                  axis: Axis | None = None, tick: bool = False, speed: float = 1, repeat: int = 1,
                  timescale: str | None = None) -> None:
        """Drive the pins from a VCD or CSV file until it ends, as "mcs85ctl play" does.

        `map` gives the pin or port for each signal that is to play: {"rx": "PA0"}.
        """
        if not (speed > 0 and repeat > 0):
            raise error(errno.EINVAL, self.name, "speed and repeat must be above 0")
        flags = _abi.MCS85_PLAY_TICK * tick
        if axis is not None:
            flags |= _abi.MCS85_PLAY_CLOCKS if axis_number(axis) else _abi.MCS85_PLAY_TIME
        maps = c_texts([f"{signal}={pins}" for signal, pins in (map or {}).items()])
        options = _abi.mcs85_play(maps, c_text(timescale).value, speed,
                                  unsigned(repeat, 32, "repeat"), flags)
        with self._handle as chip:
            Job("chip_play_file", chip, c_text(path), options, ctypes.sizeof(options)).wait()

    def answer(self, steps: Steps, *, repeat: Repeat = 1, timeout: float | None = None) -> Dialogue:
        """Start a dialogue, as "mcs85ctl answer" does. Use the result in a "with".

        `steps` is a file's path, its text, or its lines, such as mcs85.devices gives.
        `repeat` may be "forever". `timeout` is the board's time for all rounds, in seconds.
        """
        return Dialogue(self._handle, steps, repeat, timeout, self.board._dialogues)

    def watch(self, *pins: Pins, edge: Literal["both", "rising", "falling"] = "both",
              timeout: float | None = None, queue_size: int = 4096, lossy: bool = False) -> Watch:
        """Record every later change of these pins, or of all. See Watch for `timeout`.

        The queue holds up to 65536 events. If a change is lost, reading raises OSError,
        unless the watch is `lossy`: then Event.lost counts them.
        """
        if edge not in ("both", "rising", "falling"):
            raise error(errno.EINVAL, self.name, f"{edge!r} is not both, rising or falling")
        nanoseconds(timeout or 0)
        mask = functools.reduce(operator.or_, map(self.pins, pins or [(1 << self.num_pins) - 1]))
        layout = _abi.mcs85_layout()
        # With no sysfs, the events still know the pins' own names.
        with contextlib.suppress(FileNotFoundError):
            self._call("layout", layout)
        pointer = self._call(
            "watch", 0 if edge == "falling" else mask, 0 if edge == "rising" else mask, queue_size)
        watch = Watch(pointer, self.name, self.type, layout, timeout, queue_size, lossy,
                      self.board.now_ns)
        self.board._close_later(watch)
        return watch
