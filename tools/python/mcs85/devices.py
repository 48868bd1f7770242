# SPDX-License-Identifier: MIT
"""Devices for Chip.answer(): each turns values into the lines of a dialogue.

To make a device of your own, copy the nearest one. A pin is any name that the chip
knows; the defaults in capitals, such as "SDA", suit a chip whose Layout has them.

>>> import mcs85
>>> with mcs85.Board(local=True) as board:
...     chip = board.create("io", 8155)
...     with chip.answer(mcs85.devices.keyboard(b"hi")):
...         chip.write("cmd", 0x04)
...         bytes([chip.read("pa"), chip.read("pa")])
b'hi'
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Optional

__all__ = ["adc", "dht11", "dht22", "hc_sr04", "hx711", "i2c", "keyboard", "printer", "spi"]

Lines = Iterator[str]
# Bytes that the program must send. None stands for any byte.
Expected = Sequence[Optional[int]]


def bits(data: Iterable[int]) -> list[int]:
    """The bits of some bytes, highest first."""
    return [byte >> shift & 1 for byte in bytes(data) for shift in range(7, -1, -1)]


def quoted(*pins: str) -> list[str]:
    """Names as words of a dialogue, since a line's name may have spaces."""
    return [pin if pin.replace("_", "").isalnum() else "'" + pin.replace("'", "'\"'\"'") + "'"
            for pin in pins]


def strobe(port: str) -> Lines:
    """A pulse on /STB of port "A" or "B"."""
    yield f"drive STB_{port} 0"
    yield f"drive STB_{port} 1"


def adc(values: Iterable[int], *, start: str = "PC3", port: str = "A", clocks: int = 300) -> Lines:
    """An A/D converter on a strobed input. A pulse on `start` gives a value, `clocks` later."""
    [start] = quoted(start)
    for value in values:
        yield f"await BF_{port} 0 {start} 1  # a start pulse, once the port is strobed and empty"
        yield f"await {start} 0"
        yield f"sleep {clocks} clocks"
        yield f"drive P{port} {value}"
        yield from strobe(port)


def keyboard(keys: bytes | str, *, port: str = "A", clocks: int = 0) -> Lines:
    """A keyboard on a strobed input. Each key comes `clocks` after the last has been read."""
    yield f"await BF_{port} 0  # the port is strobed"
    for key in keys.encode() if isinstance(keys, str) else keys:
        yield f"sleep {clocks} clocks"
        yield f"drive P{port} {key}"
        yield from strobe(port)
        yield f"await BF_{port} 0  # the program reads {key:#04x}"


def printer(text: int | str | Expected, *, port: str = "B", clocks: int = 0) -> Lines:
    """A printer on a strobed output, busy for `clocks` with each byte.

    It expects `text`, or that many bytes of any kind. Dialogue.received has them.
    """
    expected = text.encode() if isinstance(text, str) else text
    yield f"await BF_{port} 0  # the port is strobed"
    for byte in [None] * expected if isinstance(expected, int) else expected:
        yield f"await BF_{port} 1  # the program writes a byte"
        yield f"sleep {clocks} clocks"
        yield f"sense P{port}"
        if byte is not None:
            yield f"sense P{port} == {byte:#04x}"
        yield from strobe(port)
    yield f"never BF_{port} 1 INTR_{port} 0  # no more bytes come"


def spi(replies: Iterable[bytes], *, mode: int = 0, sck: str = "SCK", mosi: str = "MOSI",
        miso: str = "MISO", cs: str = "CS") -> Lines:
    """An SPI device, which gives one of `replies` each time that `cs` is low.

    Each is as long as its transfer, highest bit first. Dialogue.received has what came on `mosi`.
    """
    sck, mosi, miso, cs = quoted(sck, mosi, miso, cs)
    if mode not in range(4):
        raise ValueError(f"the SPI mode {mode} is not 0 to 3")
    idle, late = divmod(mode, 2)
    for number, reply in enumerate(replies, 1):
        yield f"await {cs} 0 {sck} {idle}  # transfer {number} begins"
        for bit in bits(reply):
            leading = f"await {sck} {1 - idle}  # a clock of transfer {number}"
            trailing, send = f"await {sck} {idle}", f"drive {miso} {bit}"
            take = [f"sense {mosi}", f"sense {cs} == 0  # transfer {number} is not over"]
            yield from [leading, send, trailing, *take] if late else \
                [send, leading, *take, trailing]
        yield f"never {cs} 0 {sck} {1 - idle}  # transfer {number} has {8 * len(reply)} clocks"
        yield f"await {cs} 1  # transfer {number} ends"
        yield f"drive {miso} z"
    yield f"never {cs} 0 {sck} {1 - idle}  # no more transfers come"


def i2c(address: int, transfers: Iterable[tuple[Expected, bytes]], *, scl: str = "SCL",
        sda: str = "SDA") -> Lines:
    """An I2C device with a 7-bit address, on a bus that is pulled up.

    In each of `transfers` the program writes the first, and then reads the second; either
    may be empty. Dialogue.received has the bytes that were written.
    """
    scl, sda = quoted(scl, sda)

    def clock(*while_high: str) -> list[str]:
        return [f"await {scl} 1", *while_high, f"await {scl} 0"]

    def take(byte: int | None, what: str, keep: bool) -> Lines:
        for bit in bits([byte or 0]):
            check = [] if byte is None else [f"sense {sda} == {bit}  # {what} is {byte:#04x}"]
            yield from clock(*[f"sense {sda}"] * keep, *check)
        yield from [f"drive {sda} 0", *clock()]

    def begin(reads: bool, number: int) -> Lines:
        yield f"await {scl} 1 {sda} 1"
        yield f"await {sda} 0  # START of transfer {number}"
        yield f"sense {scl} == 1  # START of transfer {number}"
        yield f"await {scl} 0"
        yield from take(address << 1 | reads, f"the address byte of transfer {number}", False)

    for number, (writes, reply) in enumerate(transfers, 1):
        if writes or not reply:
            yield from [*begin(False, number), f"drive {sda} z"]
        for place, byte in enumerate(writes, 1):
            yield from [*take(byte, f"byte {place} of transfer {number}", True), f"drive {sda} z"]
        if reply:
            yield from begin(True, number)
        for place, byte in enumerate(reply, 1):
            for bit in bits([byte]):
                yield from [f"drive {sda} {'z' if bit else 0}", *clock()]
            yield f"drive {sda} z"
            yield from clock(f"sense {sda} == {int(place == len(reply))}"
                             f"  # transfer {number} reads {len(reply)} bytes")
    stop = "# STOP after the last transfer"
    yield from [f"await {scl} 1  {stop}", f"sense {sda} == 0  {stop}"]
    yield from [f"await {sda} 1  {stop}", f"sense {scl} == 1  {stop}"]
    yield f"never {scl} 0  # no more transfers come"


def dht(frames: Iterable[bytes], data: str, start_seconds: float) -> Lines:
    """What the DHT11 and DHT22 share: four bytes and their sum, after a long low pulse."""
    [data] = quoted(data)
    for frame in frames:
        yield from [f"await {data} 1", f"await {data} 0  # the start pulse"]
        yield f"sleep {start_seconds}"
        yield f"sense {data} == 0  # the start pulse lasts {start_seconds} seconds"
        yield from [f"await {data} 1", "sleep 0.00003"]
        highs = [70 if bit else 26 for bit in bits([*frame, sum(frame) % 256])]
        for low, high in [(80, 80), *[(50, high) for high in highs], (50, 0)]:
            yield from [f"drive {data} 0", f"sleep {low / 1e6:f}"]
            yield from [f"drive {data} z", f"sleep {high / 1e6:f}"]


def dht11(readings: Iterable[tuple[int, int]], *, data: str = "DATA") -> Lines:
    """A DHT11 on a pin that is pulled up. A reading is whole (per cent, degrees Celsius)."""
    return dht((bytes([wet, 0, warm, 0]) for wet, warm in readings), data, 0.018)


def dht22(readings: Iterable[tuple[float, float]], *, data: str = "DATA") -> Lines:
    """A DHT22 on a pin that is pulled up. A reading is (per cent, degrees Celsius), in tenths."""
    def field(value: float) -> bytes:
        high, low = round(abs(value) * 10).to_bytes(2, "big", signed=True)
        return bytes([high | (value < 0) << 7, low])

    return dht((field(wet) + field(warm) for wet, warm in readings), data, 0.0008)


def hc_sr04(metres: Iterable[float], *, trig: str = "TRIG", echo: str = "ECHO",
            speed: float = 343.5) -> Lines:
    """An HC-SR04. A pulse on `trig` gives one on `echo`, as long as sound takes there and back."""
    trig, echo = quoted(trig, echo)
    yield from [f"drive {echo} 0", f"await {trig} 0"]
    for distance in metres:
        yield from [f"await {trig} 1  # the trigger pulse", f"await {trig} 0", "sleep 0.00045"]
        yield from [f"drive {echo} 1", f"sleep {2 * distance / speed:.9f}", f"drive {echo} 0"]


def hx711(values: Iterable[int], *, sck: str = "SCK", dout: str = "DOUT", pulses: int = 25,
          seconds: float = 0) -> Lines:
    """An HX711, which takes `seconds` for each of its signed 24-bit `values`.

    The program gives 25, 26 or 27 `pulses` for each, as its gain is 128, 32 or 64.
    """
    sck, dout = quoted(sck, dout)
    yield from [f"drive {dout} 1", f"await {sck} 0"]
    for value in values:
        yield from [f"sleep {seconds:.9f}", f"drive {dout} 0"]
        for bit in bits(value.to_bytes(3, "big", signed=True)) + [1] * (pulses - 24):
            yield from [f"await {sck} 1  # a pulse for {value}", f"drive {dout} {bit}"]
            yield f"await {sck} 0"
