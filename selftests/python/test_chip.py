# SPDX-License-Identifier: GPL-2.0-only
"""Registers, memory, pins, batches, wires and watches."""

import errno
import gc
import itertools
import select

import pytest

from mcs85 import Ale, BatchError, Bus, Code, Op, PortFlag, PortState, TimerFlag, TimerState, Wire


def start(chip, setting):
    chip.write("timer-lo", setting & 0xFF)
    chip.write("timer-hi", setting >> 8)
    chip.write("cmd", 0xC0)


def test_registers_and_pins_go_by_name_or_number(ram, rom):
    ram.write(0x20, 0x02)
    ram.write("PB", 0x5A)
    assert (ram.read(2), ram.sense("pb"), ram.sense("PB1"), ram.sense(0x300)) == (0x5A, 0x5A, 1, 2)
    ram.drive("PC", 0b000101)
    ram.drive_mask(ram.pins("PA0") | ram.pins("PC0"), 0)
    assert ram.sense() == 0x845AFE
    assert (ram.line("TIMER_OUT"), rom.line("RESET"), rom.register("ddrb")) == (23, 16, 3)
    ram.reset()
    assert ram.sense("PB") == 0xFF


@pytest.mark.parametrize("use, number, text", [
    (lambda chip: chip.write("pa", 0x100), errno.EINVAL, "no byte"),
    (lambda chip: chip.write("pa", 2**32), errno.EINVAL, "4294967296 is out of range"),
    (lambda chip: chip.write("pa", -1), errno.EINVAL, "-1 is out of range"),
    (lambda chip: chip.write("ddra", 0), errno.ENOENT, "an 8155, which has no register ddra"),
    (lambda chip: chip.drive("PD", 0), errno.ENOENT, "no pin, port or line named 'PD'"),
    (lambda chip: chip.drive("PB0", 2), errno.EINVAL, "cannot put 2 on PB0"),
    (lambda chip: chip.line("PA"), errno.EINVAL, "more than one pin"),
    (lambda chip: chip.poke(256, 1), errno.EINVAL, "past the memory"),
    (lambda chip: chip.write_memory(255, b"ab"), errno.EINVAL, "past the memory"),
    (lambda chip: chip.read_memory(0, 2**40), errno.EINVAL, ""),
    (lambda chip: chip.read_memory(-1), errno.EINVAL, "out of range"),
    (lambda chip: chip.tick(2**64), errno.EINVAL, "out of range"),
    (lambda chip: chip.run(Op(Code.IO_WRITE, 1, 0x101)), errno.EINVAL, "Op.data: 257"),
    (lambda chip: chip.unwire("PB"), errno.ENOENT, "no wire leads to PB of"),
    (lambda chip: chip.wire("PA", chip, "PC"), errno.EINVAL, "of one width"),
    (lambda chip: chip.wire("PB0", chip, "PB0"), errno.ELOOP, "close a loop"),
    (lambda chip: chip.watch(edge="up"), errno.EINVAL, "both, rising or falling"),
    (lambda chip: chip.watch(queue_size=65537), errno.EINVAL, "queue's size"),
    (lambda chip: chip.watch(timeout=-1), errno.EINVAL, "-1 seconds"),
])
def test_bad_input_names_its_cause_and_changes_nothing(ram, refused, use, number, text):
    ram.write("cmd", 0x01)
    with refused(number, text):
        use(ram)
    assert (ram.sense(), ram.read_memory(), ram.state().clocks) == (0xBFFF00, bytes(256), 0)


def test_the_wrong_kind_of_argument_is_a_type_error(board, ram):
    for use in (lambda: ram.write("pa", 1.0), lambda: ram.write_memory(0, 3),
                lambda: ram.write_memory(0, "text"), lambda: board.open(b"name")):
        with pytest.raises(TypeError):
            use()


def test_memory_takes_any_bytes(board, ram, rom, refused):
    ram.write_memory(252, b"a\0")
    ram.write_memory(254, [1])
    ram.poke(255, 2)
    assert (ram.read_memory(252), ram.peek(254)) == (b"a\0\1\2", 1)
    rom.load(bytearray(b"rom"))
    assert rom.read_memory() == b"rom" + b"\xff" * 2045
    with refused(errno.EROFS, "'load' replaces"):
        rom.poke(0, 0)
    with refused(errno.EBADF, "read-only"):
        board.open(ram.name, read_only=True).poke(0, 0)


def test_a_mapping_is_the_memory_and_outlives_everything(board, ram, rom):
    view = ram.map()[16:]
    view[0] = 7
    ram.poke(17, 8)
    assert ram.peek(16) == 7
    assert rom.map().readonly and board.open(ram.name, read_only=True).map().readonly
    board.close()
    gc.collect()
    view[2] = 9
    assert view[:3] == b"\7\10\11"


def test_state_shows_a_handshake_and_the_timer(ram):
    start(ram, 0x4009)
    ram.tick(3)
    ram.write("cmd", 0x96)
    ram.drive("PA", 0x41)
    ram.drive("STB_A", 0)
    ram.drive("STB_A", 1)
    ram.drive("PA", 0x80)

    state = ram.state()
    assert state.ports[0] == PortState(0, 0, 0x41, PortFlag(7))
    assert state.ports[1] == PortState(0xFF, 0, 0, PortFlag(0))
    assert state.timer == TimerState(0x4009, 0x4007, 0x4009, 0, 2,
                                     TimerFlag.RUNNING | TimerFlag.PENDING_STOP, 3)
    assert (state.command, state.status, state.clocks, state.clock_hz) == (0x96, 0x07, 3, 0)
    assert (state.levels, state.chip_driven, state.rest & 0xFFFF) == (0x870080, 0xBBFF00, 0xFF80)
    assert not state.in_reset
    ram.drive("RESET", 1)
    assert ram.state().in_reset


def test_raw_cycles_and_batches_give_their_results(ram, rom):
    rom.load(b"ab")
    assert rom.run(Op(Code.RD)).status == Bus.UNSELECTED
    ale, read = rom.batch([Op(Code.ALE, addr=1, flags=Ale.CE2), Op(Code.RD)])
    assert (ale.status, read.data) == (Bus.WAIT, ord("b"))
    assert rom.batch([]) == []

    ram.set_clock(1)
    with pytest.raises(BatchError, match="operation 1") as caught:
        ram.batch([Op(Code.IO_READ, 1), Op(Code.TICK, clocks=1), Op(Code.RESET)])
    assert (caught.value.errno, caught.value.failed) == (errno.EBUSY, 1)
    assert caught.value.results == [Op(Code.IO_READ, 1, 0xFF)]
    with pytest.raises(BatchError) as caught:
        ram.batch([Op(Code.SENSE)] * 4097)
    assert (caught.value.errno, caught.value.failed) == (errno.E2BIG, None)


def test_wires_are_made_listed_and_removed(ram, rom):
    rom.wire("RESET", ram, "STB_A", invert=True)
    rom.wire("PA", ram, "PB")
    rom.drive("PA", 0x3C)
    assert ram.read("pb") == 0x3C
    ram.unwire("PB")
    assert (ram.wires(), rom.wires()) == ([Wire("PC2", rom.name, "RESET", True)], [])


def test_iterating_a_watch_ends_at_its_timeout(board, ram):
    with ram.watch("PA", "RESET", edge="falling", timeout=0.05) as watch:
        assert watch.start.value("PA") == 0xFF
        for value in 0xFE, 0xFF, 0x0F:
            ram.drive("PA", value)
        before = board.now_ns()
        assert [(e.changed, e.value("PA")) for e in watch] == [(0x01, 0xFE), (0xF0, 0x0F)]
        assert board.now_ns() - before >= 50_000_000
        with pytest.raises(TimeoutError, match="no change came in 0 seconds"):
            watch.wait(0)


def test_a_watch_waits_for_an_internal_clock(ram):
    with ram.watch("TIMER_OUT", edge="rising") as watch:
        ram.set_clock(1000)
        start(ram, 0x4000 | 10)
        first = watch.wait()
        assert [(e.time_ns - first.time_ns, e.clock - first.clock)
                for e in itertools.islice(watch, 2)] == [(10_000_000, 10), (20_000_000, 20)]


def test_a_watch_counts_losses_and_ends_with_its_chip(board, ram, refused):
    watch = ram.watch(queue_size=2, lossy=True)
    for value in range(5):
        ram.drive("PA", value)
    board.destroy(ram)
    assert [event.value("PA") for event in watch.read()] == [0, 1]
    assert [(event.changed, event.lost) for event in watch.read()] == [(0, 3)]
    with refused(errno.ENODEV):
        next(watch)


@pytest.mark.mcs85_kernel
def test_select_takes_a_watch(ram):
    with ram.watch("PA0") as watch:
        assert select.select([watch], [], [], 0)[0] == []
        ram.drive("PA0", 0)
        assert select.select([watch], [], [], 0)[0] == [watch]
