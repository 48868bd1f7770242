# SPDX-License-Identifier: GPL-2.0-only
"""mcs85.devices against small programs, right and wrong. vm/devices_test.sh has real drivers."""

import errno

import mcs85
import pytest
from mcs85 import devices

# The lines' names, on port A of an 8355
NAMES = ["SCK", "MOSI", "MISO", "CS", "SCL", "SDA", "it's DATA"]


class Port:
    """The program's side: pins that it drives, or lets go of, through the chip's registers."""

    def __init__(self, board):
        layout = mcs85.Layout(names={f"PA{pin}": name for pin, name in enumerate(NAMES)})
        self.chip = board.create(None, 8355, layout=layout, gpio="none")
        self.latch = self.outputs = 0

    def set(self, name, level):
        bit = 1 << NAMES.index(name)
        self.latch = self.latch & ~bit | bit * (level == 1)
        self.outputs = self.outputs & ~bit | bit * (level != "z")
        self.chip.write("pa", self.latch)
        self.chip.write("ddra", self.outputs)

    def get(self, name):
        return self.chip.read("pa") >> NAMES.index(name) & 1


@pytest.fixture
def port(board):
    return Port(board)


def test_the_converter_gives_each_value_300_clocks_after_its_start_pulse(ram):
    with ram.answer(devices.adc([0x9C, 0])):
        ram.write("cmd", 0x04)
        for value in 0x9C, 0:
            ram.write("pc", 8)
            ram.write("pc", 0)
            ram.tick(299)
            assert not ram.read("status") & 2
            ram.tick(1)
            assert ram.read("status") & 2
            assert ram.read("pa") == value


def test_the_keyboard_wants_every_key_read(ram, refused):
    with refused(errno.EPROTO, "the program reads 0x63"):
        with ram.answer(devices.keyboard(b"abc", port="B")):
            ram.write("cmd", 0x08)
            assert [ram.read("pb"), ram.read("pb")] == list(b"ab")


def test_text_is_its_bytes():
    for device in (devices.keyboard, devices.printer):
        assert list(device("hé")) == list(device(b"h\xc3\xa9"))


def test_the_printer_notices_a_byte_that_came_while_it_was_busy(ram, refused):
    with refused(errno.EBADMSG, "it expects PB 0x69, and sees PB 0x21"):
        with ram.answer(devices.printer(b"hi!", clocks=10)) as printer:
            ram.write("cmd", 0x0A)
            for byte, clocks in zip(b"hi!", [10, 9, 10]):
                ram.write("pb", byte)
                ram.tick(clocks)
    assert printer.received == b"h!"


def test_the_printer_fails_a_byte_too_many_however_late(ram, refused):
    with refused(errno.EBADMSG, "no more bytes come"), ram.answer(devices.printer("a")) as printer:
        ram.write("cmd", 0x0A)
        ram.write("pb", ord("a"))
        printer.wait()
        ram.tick(1 << 40)
        ram.write("pb", ord("a"))


def spi_transfer(port, mode, data, bits=8):
    idle, late = divmod(mode, 2)
    port.set("SCK", idle)
    port.set("CS", 0)
    got = []
    for byte in data:
        got.append(0)
        for shift in reversed(range(bits)):
            if late:
                port.set("SCK", 1 - idle)
            port.set("MOSI", byte >> shift & 1)
            got[-1] = got[-1] << 1 | port.get("MISO")
            port.set("SCK", idle if late else 1 - idle)
            # Data that is held no longer than it need be
            port.set("MOSI", ~byte >> shift & 1)
            port.set("SCK", idle)
    port.set("CS", 1)
    return bytes(got)


@pytest.mark.parametrize("mode", range(4))
def test_spi_works_both_ways(port, mode):
    with port.chip.answer(devices.spi([b"\xc5\x01", b"\x80"], mode=mode)) as device:
        assert spi_transfer(port, mode, b"\x9f\x3a") == b"\xc5\x01"
        assert spi_transfer(port, mode, b"\x06") == b"\x80"
    assert device.received == b"\x9f\x3a\x06"


def test_spi_fails_a_transfer_that_is_short(port, refused):
    with refused(errno.EPROTO, "a clock of transfer 1"), port.chip.answer(devices.spi([b"a"])):
        spi_transfer(port, 0, b"x", bits=7)
    with refused(errno.EBADMSG, "transfer 1 has 8"), port.chip.answer(devices.spi([b"a", b"b"])):
        spi_transfer(port, 0, b"x", bits=7)
        spi_transfer(port, 0, b"x")


@pytest.mark.parametrize("mode", range(4))
@pytest.mark.parametrize("transfers, cause", [
    ([b"xy", b"z"], "transfer 1 has 8 clocks"),
    ([b"x", b"yz"], "transfer 2 has 8 clocks"),
    ([b"x", b"y", b"z"], "no more transfers"),
])
def test_spi_fails_a_byte_or_a_transfer_too_many(port, refused, mode, transfers, cause):
    with refused(errno.EBADMSG, cause), port.chip.answer(devices.spi([b"a", b"b"], mode=mode)):
        for data in transfers:
            spi_transfer(port, mode, data)


class I2c:
    def __init__(self, port):
        self.port = port

    def start(self):
        for pin, level in ("SDA", "z"), ("SCL", "z"), ("SDA", 0), ("SCL", 0):
            self.port.set(pin, level)

    def stop(self):
        for pin, level in ("SDA", 0), ("SCL", "z"), ("SDA", "z"):
            self.port.set(pin, level)

    def word(self, nine_bits):
        """Send nine bits, and return those that were on the bus."""
        seen = 0
        for shift in reversed(range(9)):
            self.port.set("SDA", "z" if nine_bits >> shift & 1 else 0)
            self.port.set("SCL", "z")
            seen = seen << 1 | self.port.get("SDA")
            self.port.set("SCL", 0)
        return seen

    def transfer(self, address, writes, count):
        if writes or not count:
            self.start()
            assert not any(self.word(byte << 1 | 1) & 1 for byte in [address << 1, *writes])
        if count:
            self.start()
            assert not self.word(address << 2 | 3) & 1
        got = bytes(self.word(0x1FE | (left == 1)) >> 1 for left in range(count, 0, -1))
        self.stop()
        return got


def test_i2c_expects_writes_and_gives_replies(port):
    transfers = [(b"\x10", b"\x00\xff\xa5"), ([0x20, None], b""), (b"", b"\x7e"), (b"", b"")]
    with port.chip.answer(devices.i2c(0x50, transfers)) as device:
        assert I2c(port).transfer(0x50, b"\x10", 3) == b"\x00\xff\xa5"
        I2c(port).transfer(0x50, b"\x20\x99", 0)
        assert I2c(port).transfer(0x50, b"", 1) == b"\x7e"
        I2c(port).transfer(0x50, b"", 0)
    assert device.received == b"\x10\x20\x99"


@pytest.mark.parametrize("address, writes, count, cause", [
    (0x51, b"\x10", 2, "the address byte of transfer 1 is 0xa0"),
    (0x50, b"\x11", 2, "byte 1 of transfer 1 is 0x10"),
    (0x50, b"\x10", 1, "transfer 1 reads 2 bytes"),
    (0x50, b"\x10", 3, "transfer 1 reads 2 bytes"),
])
def test_i2c_names_what_the_program_got_wrong(port, refused, address, writes, count, cause):
    with refused(errno.EBADMSG, cause), port.chip.answer(devices.i2c(0x50, [(b"\x10", b"ab")])):
        I2c(port).transfer(address, writes, count)


@pytest.mark.parametrize("later", [[], [(b"\x20", b"")]])
@pytest.mark.parametrize("extra", [0x00, 0x7F, 0x80, 0xFF])
def test_i2c_fails_a_byte_too_many(port, refused, extra, later):
    with refused(errno.EBADMSG, "START of transfer 2" if later else "STOP after the last"):
        with port.chip.answer(devices.i2c(0x50, [(b"\x10", b""), *later])):
            I2c(port).start()
            for byte in 0xA0, 0x10, extra:
                I2c(port).word(byte << 1 | 1)
            I2c(port).stop()


def test_i2c_fails_a_transfer_too_many(port, refused):
    with refused(errno.EBADMSG, "no more transfers"):
        with port.chip.answer(devices.i2c(0x50, [(b"", b"")])):
            I2c(port).transfer(0x50, b"", 0)
            I2c(port).start()


def test_i2c_fails_a_program_that_leaves_out_the_stop(port, refused):
    with refused(errno.EBADMSG, "STOP after the last"):
        with port.chip.answer(devices.i2c(0x50, [(b"", b"")])):
            I2c(port).start()
            I2c(port).word(0xA0 << 1 | 1)
            port.set("SCL", "z")


def test_i2c_holds_sda_low_from_its_acknowledge_into_a_reply_of_zero(port):
    with port.chip.answer(devices.i2c(0, [(b"", b"\0")])):
        with port.chip.watch("PA5", timeout=0) as watch:
            I2c(port).transfer(0, b"", 1)
            # Low from START, from the acknowledge, and before STOP
            assert len(list(watch)) == 6


def dht_frame(port, low_seconds):
    port.set("it's DATA", 0)
    port.chip.board.sleep(low_seconds)
    with port.chip.watch("PA6", timeout=0.1) as watch:
        port.set("it's DATA", "z")
        times = [event.time_ns for event in watch]
    widths = [(after - before) // 1000 for before, after in zip(times, times[1:])]
    assert widths[:3] == [30, 80, 80] and widths[3::2] == [50] * 41
    return int("".join({26: "0", 70: "1"}[width] for width in widths[4::2]), 2)


def test_the_dht_frames_are_those_of_the_data_sheets(port):
    with port.chip.answer(devices.dht22([(65.2, 35.1), (0, -10.1)], data="it's DATA")):
        assert dht_frame(port, 0.001) == 0x028C_015F_EE
        assert dht_frame(port, 0.001) == 0x0000_8065_E5
    with port.chip.answer(devices.dht11([(53, 24)], data="it's DATA")):
        assert dht_frame(port, 0.018) == 0x3500_1800_4D


def test_a_dht11_fails_a_start_pulse_that_is_too_short(port, refused):
    with refused(errno.EBADMSG, "the start pulse lasts 0.018"):
        with port.chip.answer(devices.dht11([(53, 24)], data="PA0")):
            port.chip.batch([mcs85.Op(mcs85.Code.IO_WRITE, addr=2, data=ddr) for ddr in (1, 0)])


def test_the_echo_lasts_as_long_as_sound_takes(port):
    with port.chip.answer(devices.hc_sr04([1.7], trig="SCK", echo="MISO", speed=340)):
        with port.chip.watch("MISO") as watch:
            for level in 0, 1, 0:
                port.set("SCK", level)
            rise, fall = watch.wait(), watch.wait()
    assert fall.time_ns - rise.time_ns == 10_000_000


def test_the_hx711_shifts_out_twos_complement(port):
    with port.chip.answer(devices.hx711([-2, 0x123456], dout="MISO", pulses=26)):
        port.set("SCK", 0)
        for expected in 0xFFFFFE, 0x123456:
            assert port.get("MISO") == 0
            value = 0
            for _ in range(26):
                port.set("SCK", 1)
                value = value << 1 | port.get("MISO")
                port.set("SCK", 0)
            assert value == expected << 2 | 3
        assert port.get("MISO") == 1


def test_a_value_that_a_device_cannot_give_is_refused(port):
    for lines in (devices.hx711([1 << 23], dout="MISO"), devices.dht11([(256, 0)], data="CS"),
                  devices.spi([b"a"], mode=4), devices.i2c(0x80, [(b"", b"")]),
                  devices.hc_sr04([-1], trig="CS", echo="SCK"), devices.keyboard([256])):
        with pytest.raises((ValueError, OverflowError, OSError)):
            port.chip.answer(lines)
    assert port.chip.sense("PA") == 0xFF
