# SPDX-License-Identifier: MIT
"""Tests that use the mcs85 fixtures. Run them with: pytest test_first.py"""

import mcs85


def test_a_strobe_latches_a_byte_and_raises_intr(mcs85_8155: mcs85.Chip) -> None:
    chip = mcs85_8155
    chip.write("cmd", 0x14)  # port A is a strobed input, with its interrupt on
    chip.drive("PA", 0x41)
    chip.drive("STB_A", 0)
    chip.drive("STB_A", "z")
    chip.drive("PA", 0)
    assert chip.sense("INTR_A") == 1
    assert chip.read("pa") == 0x41
    assert chip.sense("INTR_A") == 0


def test_the_timer_makes_a_square_wave(mcs85_8155: mcs85.Chip) -> None:
    chip = mcs85_8155
    with chip.watch("TIMER_OUT", timeout=0) as watch:
        chip.write("timer-lo", 10)
        chip.write("timer-hi", 0x40)
        chip.write("cmd", 0xC0)
        chip.tick(20)
        edges = [(event.clock, event.value("TIMER_OUT")) for event in watch]
    assert edges == [(6, 0), (11, 1), (16, 0)]


def test_a_wire_joins_two_chips(mcs85_board: mcs85.Board) -> None:
    rom = mcs85_board.create(None, 8355)
    ram = mcs85_board.create(None, 8155)
    rom.wire("PA", ram, "PB")
    rom.write("ddra", 0xFF)
    rom.write("pa", 0x5A)
    assert ram.read("pb") == 0x5A
