# SPDX-License-Identifier: MIT
"""Boards: finding, making and destroying chips, and time."""

from __future__ import annotations

import contextlib
import ctypes
import errno
import itertools
import os
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _abi, _bind, _layout, _snapshot
from ._bind import Device, Properties
from ._chip import Bytes, Chip, Pins
from ._dialogue import Dialogue
from ._files import Axis, Job, Path, Trace, axis_number, c_text, c_texts
from ._layout import Layout
from ._library import Handle, call, error, free, nanoseconds
from ._player import Player
from ._snapshot import Snapshot
from ._watch import Watch

# The type of a connector: bare pins, P0 and so on, as many as its Layout has lines
HEADER = _abi.MCS85_TYPE_HEADER

Gpio = Literal["none", "pins", "cpu", "both"]

GPIO_BITS: dict[Gpio, int] = {
    "none": 0,
    "pins": _abi.MCS85_GPIO_PINS,
    "cpu": _abi.MCS85_GPIO_CPU,
    "both": _abi.MCS85_GPIO_PINS | _abi.MCS85_GPIO_CPU,
}


@dataclass(frozen=True)
class Entry:
    """What anybody may know about a chip. A gpiochip is a path, or None."""

    name: str
    type: int
    clock_hz: int
    gpio: Gpio
    pins_gpiochip: str | None
    cpu_gpiochip: str | None


def _close_board(pointer: int) -> None:
    call("board_close", pointer)


@contextlib.contextmanager
def _config(clock: int | None, gpio: Gpio | None,
            layout: _abi.mcs85_layout | None) -> Iterator[int]:
    if gpio is not None and gpio not in GPIO_BITS:
        raise error(errno.EINVAL, "gpio", f"{gpio!r} is not one of {', '.join(GPIO_BITS)}")
    config = call("config_new")
    try:
        if clock is not None:
            call("config_set_clock", config, clock)
        if gpio is not None:
            call("config_set_gpio", config, GPIO_BITS[gpio])
        if layout is not None:
            call("config_set_layout", config, layout)
        yield config
    finally:
        call("config_free", config)


@contextlib.contextmanager
def _pointers(chips: Iterable[Chip]) -> Iterator[Any]:
    """An array of the chips' handles, which stay valid meanwhile."""
    with contextlib.ExitStack() as stack:
        pointers = [stack.enter_context(chip._handle) for chip in chips]
        yield (ctypes.c_void_p * len(pointers))(*pointers)


class Board:
    """The kernel's chips or, if `local`, a board of its own inside this process.

    A local board needs no module and no root, has no gpiochips, and starts empty.
    Its time moves only in sleep(), and while a watch or a player waits.

    It is a context manager. Closing it closes its Chip, Watch, Player and Trace
    objects, and destroys the chips that it made.
    """

    def __init__(self, local: bool = False) -> None:
        pointer = call("board_open_local" if local else "board_open")
        self._handle = Handle(pointer, _close_board, "the board")
        self._children: weakref.WeakSet[Chip | Watch | Player | Trace] = weakref.WeakSet()
        # A device stays on its pins even if nothing else refers to it.
        self._dialogues: set[Dialogue] = set()
        self._traces: list[Trace] = []  # They go on though nobody else refers to them.
        self._children_lock = threading.Lock()
        self._numbers = itertools.count()
        self.local: bool = call("board_is_local", pointer)

    def __repr__(self) -> str:
        return f"mcs85.Board(local={self.local})"

    def __enter__(self) -> Board:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _call(self, function_name: str, *args: Any) -> Any:
        with self._handle as board:
            return call(function_name, board, *args)

    def _close_later(self, child: Chip | Watch | Player | Trace) -> None:
        with self._children_lock:
            self._children.add(child)

    def close(self) -> None:
        """Close everything. Raises OSError, at the end, if a trace fails to."""
        with self._children_lock:
            children = [*self._children, *self._dialogues.copy()]
        with contextlib.ExitStack() as stack:
            stack.callback(self._handle.close)
            for child in children:
                stack.callback(child.close)

    def now_ns(self) -> int:
        """The board's time: time.monotonic_ns() for the kernel's, and from 0 if local."""
        with self._handle as board:
            return int(call("board_now", board))

    def sleep(self, seconds: float) -> None:
        """Let time pass. A local board takes only as long as its work needs."""
        self.sleep_ns(nanoseconds(seconds))

    def sleep_ns(self, ns: int) -> None:
        """The same, in whole nanoseconds."""
        end = self.now_ns() + ns
        with self._children_lock:
            traces = list(self._traces) if self.local and 0 < ns < 1 << 61 else []
        for trace in traces:
            trace._run_until(end)
            ns = max(0, end - self.now_ns())
        with self._handle as board:
            while True:
                try:
                    call("board_sleep", board, ns)
                    return
                except InterruptedError:
                    ns = max(0, end - self.now_ns())

    def next_edge_ns(self) -> int | None:
        """Local boards only: the next time at which a watch or a player may have news."""
        time = ctypes.c_uint64()
        try:
            with self._handle as board:
                call("board_next_edge", board, time)
        except OSError as refusal:
            if refusal.errno == errno.EDEADLK:
                return None
            raise
        return time.value

    def lookup(self, name: str) -> Entry:
        """Describe a chip, without opening it."""
        entry = _abi.mcs85_entry()
        self._call("board_lookup", name, entry, ctypes.sizeof(entry))
        pins, cpu = (f"/dev/{gpiochip.decode()}" if gpiochip else None
                     for gpiochip in (entry.pins_gpiochip, entry.cpu_gpiochip))
        gpio = next(word for word, bits in GPIO_BITS.items() if bits == entry.gpio)
        return Entry(name, entry.type, entry.clock_hz, gpio, pins, cpu)

    def chips(self) -> list[Entry]:
        """Describe every chip, in order of name."""
        with self._handle as board:
            array = call("board_list", board)
        try:
            names = [name.decode() for name in itertools.takewhile(bool, array)]
        finally:
            free(array)
        entries = []
        for name in names:
            with contextlib.suppress(FileNotFoundError):
                entries.append(self.lookup(name))
        return entries

    def open(self, name: str, *, read_only: bool = False) -> Chip:
        """Open a chip that exists."""
        pointer = self._call("chip_open", name, _abi.MCS85_OPEN_READ_ONLY if read_only else 0)
        chip = Chip(self, pointer, read_only)
        self._close_later(chip)
        return chip

    def create(self, name: str | None, type: int, *, clock: int | None = None,
               gpio: Gpio | None = None, rom: Bytes | None = None,
               layout: Layout | None = None) -> Chip:
        """Make and open an 8155, 8156, 8355, 8755 or HEADER. It goes when the board closes.

        With None as `name`, it gets one that no other chip has. `clock` is in Hz,
        or 0 for an external one; the default is 3072000. `gpio` says which
        gpiochips to make; the kernel's default is "pins". `rom` is a ROM's image.
        `layout` gives the pins gpiochip a label, and its lines names and hogs.
        """
        with _config(clock, gpio, None if layout is None else _layout.to_c(layout, type)) as config:
            name = self._make(name, type, config)
        with contextlib.ExitStack() as undo:
            undo.callback(self.destroy, name)
            chip = undo.enter_context(self.open(name))
            if rom is not None:
                chip.load(rom)
            undo.pop_all()
        return chip

    def _make(self, name: str | None, type: int, config: int) -> str:
        # The process's number keeps apart test runs that share the kernel.
        prefix = "chip" if self.local else f"py{os.getpid()}"
        while True:
            chosen = f"{prefix}-{next(self._numbers)}" if name is None else name
            try:
                self._call("board_create", chosen, type, config)
                return chosen
            except FileExistsError:
                if name is not None:
                    raise

    def net(self, *pins: tuple[Chip, Pins], pull: Literal["up", "down"] = "up") -> None:
        """Join pins, each given as (chip, pin), and the nets that they are on, in one net."""
        if pull not in ("up", "down"):
            raise error(errno.EINVAL, "net", f"{pull!r} is not up or down")
        with _pointers(chip for chip, _ in pins) as pointers:
            raw = (_abi.mcs85_pin * len(pins))(*[_abi.mcs85_pin(pointer, chip.line(pin))
                                                 for pointer, (chip, pin) in zip(pointers, pins)])
            call("net_join", raw, len(raw),
                 _abi.MCS85_NET_PULL_DOWN if pull == "down" else 0)

    def save(self, *chips: Chip) -> list[Snapshot]:
        """The states of up to 64 chips, at one instant."""
        raw = (_abi.mcs85_snapshot * len(chips))()
        with _pointers(chips) as pointers:
            call("chips_save", pointers, raw, len(raw))
        return [_snapshot.from_c(each, chip.memory_size) for each, chip in zip(raw, chips)]

    def restore(self, snapshots: Mapping[Chip, Snapshot]) -> None:
        """Give each chip its state, all at one instant. Make wires and nets first."""
        raw = (_abi.mcs85_snapshot * len(snapshots))(
            *[_snapshot.to_c(each, chip.name, chip.memory_size)
              for chip, each in snapshots.items()])
        with _pointers(snapshots) as pointers:
            call("chips_restore", pointers, raw, len(raw))

    def bind(self, name: str, driver: str, *properties: str | Properties,
             shared: bool = False) -> Device:
        """Put a kernel driver on some pins, as "mcs85ctl bind" does. It goes with the board.

        A property is a word such as "act/gpios=pi.GPIO24". Or give a mapping, whose values
        are strings, numbers, lists of those, True, or a mapping for a child. With `shared`,
        users other than root may drive the pins too.
        """
        words = [word for each in properties for word in _bind.words(each)]
        with self._handle as board:
            Job("board_bind", board, c_text(name), c_text(driver), c_texts(words), len(words),
                _abi.MCS85_BIND_SHARED if shared else 0).wait()
        for device in self.devices():
            if device.name == name:
                return device
        raise error(errno.ENOENT, name, "somebody has unbound it already")

    def unbind(self, device: Device | str) -> None:
        """Take a device away from its driver, whoever bound it."""
        self._call("board_unbind", device.name if isinstance(device, Device) else device)

    def devices(self) -> list[Device]:
        """Describe every bound device, in order of name."""
        with self._handle as board:
            return _bind.read_all(board)

    def script(self, path: Path) -> None:
        """Run an mcs85ctl script. A check that fails raises OSError."""
        with self._handle as board:
            Job("board_script", board, c_text(path)).wait()

    def up(self, path: Path, prefix: str = "") -> None:
        """Bring up a board file or a saved board. The chips that it makes go with this board.

        `prefix` goes before their names. After a failure, none of them stays.
        """
        with self._handle as board:
            Job("board_up", board, c_text(path), c_text(prefix)).wait()

    def down(self, path: Path, prefix: str = "") -> None:
        """Destroy the chips that a board file makes."""
        with self._handle as board:
            Job("board_down", board, c_text(path), c_text(prefix)).wait()

    def save_file(self, path: Path, *chips: Chip | str) -> None:
        """Write a file for up(), of these chips and all that are joined to them, or of all."""
        self._call("board_save_file", c_texts([_name(chip) for chip in chips]), len(chips),
                   c_text(path))

    def trace(self, path: Path, *chips: Chip, axis: Axis = "time") -> Trace:
        """Record every pin of up to 64 chips in a VCD file, until the Trace is closed."""
        with contextlib.ExitStack() as in_use:
            pointer = call("trace_open", in_use.enter_context(self._handle),
                           in_use.enter_context(_pointers(chips)), len(chips), c_text(path),
                           axis_number(axis))
            trace = Trace(pointer, in_use.pop_all(), self.local, self.now_ns)
        self._close_later(trace)
        with self._children_lock:
            self._traces = [each for each in self._traces if not each._closed] + [trace]
        return trace

    def keep(self, chip: Chip | Device | str) -> None:
        """The kernel's board only: let a chip or a Device that this board made outlive it."""
        if isinstance(chip, Device):
            self._call("board_keep_device", chip.name)
        else:
            self._call("board_keep", _name(chip))

    def wait_for_udev(self, chip: Chip | str, timeout: float = 3) -> None:
        """Wait until other users may open a new chip, and its links exist."""
        end = self.now_ns() + nanoseconds(timeout)
        while True:
            with contextlib.suppress(InterruptedError):
                self._call("board_wait_udev", _name(chip), max(0, end - self.now_ns()))
                return

    def destroy(self, chip: Chip | str) -> None:
        """Destroy a chip, whoever made it. Its wires go, and its pins leave their nets."""
        self._call("board_destroy", _name(chip))

    def clear(self) -> None:
        """Destroy the chips that this board made. If some are in use, it can be repeated."""
        with self._handle as board:
            call("board_clear", board)


def _name(chip: Chip | str) -> str:
    return chip.name if isinstance(chip, Chip) else chip
