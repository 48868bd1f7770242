# SPDX-License-Identifier: GPL-2.0-only
"""Chip.answer()"""

import errno
import gc

import pytest

FOLLOWER = ["await PA0 1", "drive PB0 1", "await PA0 0", "drive PB0 0"]


def test_steps_are_a_path_a_text_or_lines(ram, tmp_path):
    path = tmp_path / "drive PA 1"
    path.write_text("drive PA 7\r\nsense PA\r\n")
    for steps in path, str(path), bytes(path), path.read_text(), iter(["drive PA 7", "sense PA\n"]):
        with ram.answer(steps) as dialogue:
            pass
        assert dialogue.sensed == [7]
    with ram.answer("sense PA0") as dialogue:
        assert dialogue.sensed == [1]


def test_a_bad_dialogue_is_refused_before_any_pin_moves(ram, refused):
    with refused(errno.EINVAL, "the dialogue: line 2: 2 is too large for the pin PA0"):
        ram.answer(["drive PB 0", "await PA0 2"])
    with refused(errno.ENOENT, "absent.dialogue: No such file"):
        ram.answer("absent.dialogue")
    with refused(errno.EINVAL, "above 0"):
        ram.answer(FOLLOWER, repeat=0)
    with pytest.raises(TypeError):
        ram.answer([("drive", "PB", 0)])
    assert ram.sense("PB") == 0xFF


def test_the_end_of_the_block_judges_it_and_quotes_the_line(ram, refused):
    with refused(errno.EPROTO, "line 2: unfinished: it awaits PA0 0, and sees PA0 1"):
        with ram.answer(["drive PB 0", "await PA0 0"]):
            assert ram.sense("PB") == 0
    assert ram.sense("PB") == 0xFF
    with refused(errno.EBADMSG, "PC 0x3f), at: sense PA == 5  # five"):
        with ram.answer("drive PA 4\nsense PA == 5  # five\n") as dialogue:
            pass
    assert dialogue.sensed == [4]


def test_an_exception_in_the_block_is_not_hidden_and_tells_of_a_failed_check(ram):
    with pytest.raises(ValueError, match="mine") as caught:
        with ram.answer(["sense PA == 0", "await PA0 0"]):
            raise ValueError("mine")
    if hasattr(caught.value, "add_note"):
        assert "line 1: check failed" in caught.value.__notes__[0]


def test_forever_and_timeouts(board, ram):
    ram.write("cmd", 1)
    with ram.answer(FOLLOWER, repeat="forever"):
        for level in [1, 0] * 5:
            ram.write("pa", level)
            assert ram.sense("PB0") == level
    with pytest.raises(TimeoutError, match="line 1: timed out"):
        ram.answer("await PA0 1", timeout=0.01).wait()
    with ram.answer(["await PA0 1", "sleep 0.01"]) as dialogue:
        with pytest.raises(TimeoutError, match="goes on"):
            dialogue.wait(0.01)
        ram.write("pa", 1)
        dialogue.wait()


def test_the_inner_of_two_may_wait_for_the_outer(ram, rom):
    ram.wire("PA0", rom, "PA0")
    with ram.answer("sleep 0.01\ndrive PA0 0"), rom.answer("await PA0 0\nsense PA") as inner:
        pass
    assert inner.sensed == [0xFE]


def test_one_that_nothing_refers_to_stays_on_the_pins(ram):
    ram.answer(["await PA0 0", "drive PB 9"])
    gc.collect()
    ram.drive("PA0", 0)
    assert ram.sense("PB") == 9


def test_values_can_be_read_while_it_goes_on(ram):
    with ram.answer(["sleep 1 clock", "sense PA0", "sense PA == 0xff"], repeat=5000) as dialogue:
        ram.tick(12)
        assert (dialogue.sensed, dialogue.received) == ([1, 0xFF] * 12, b"\xff")
        ram.tick(4988)
    assert dialogue.received == b"\xff" * 625
