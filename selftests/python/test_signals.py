# SPDX-License-Identifier: GPL-2.0-only
"""Nets, players and snapshots."""

import dataclasses
import errno
import pickle

import pytest

from mcs85 import Board, Net, Progress, Record


def test_a_net_joins_pins_both_ways(board, ram, rom, refused):
    board.net((ram, "PA0"), (rom, "PB1"), pull="down")
    assert ram.nets() == [Net("PA0", "down", frozenset({(rom.name, "PB1")}))]
    assert rom.sense("PB1") == 0
    ram.drive("PA0", 1)
    assert rom.sense("PB1") == 1
    ram.write("cmd", 1)
    rom.write("pb", 2)
    rom.write("ddrb", 2)
    assert (ram.state().shorted, rom.state().shorted, rom.state().netted) == (1, 0x200, 0x200)

    with refused(errno.EBUSY, "pulled down"):
        board.net((ram, "PA0"))
    with refused(errno.EINVAL, "more than one pin"):
        board.net((ram, "PB"))
    with refused(errno.EINVAL, "not up or down"):
        board.net((ram, "PB0"), pull="none")
    ram.unnet("PA0")
    assert (ram.nets(), rom.nets()) == ([], [Net("PB1", "down", frozenset())])
    with refused(errno.ENOENT, "on no net"):
        ram.unnet("PA0")


def test_play_keeps_the_times_or_counts_what_was_late(board, rom):
    changes = [(n * 0.000_013, "PB", n % 255) for n in range(600)]
    with rom.watch("PB") as watch:
        progress = rom.play(changes)
        events = watch.read()
    assert [event.value("PB") for event in events] == [value for _, _, value in changes]
    assert progress.played == 600
    assert progress.late == 0 or not board.local
    # No record is early, so the least of these is the start, unless all were late.
    starts = [event.time_ns - n * 13_000 for n, event in enumerate(events)]
    assert progress.late in (600, 600 - starts.count(min(starts)))


@pytest.mark.parametrize("last, text", [
    ((0.5, "PA0", 1), "goes back in time"), ((2, "PA0", 2), "cannot put 2"),
    ((2, "PA0", -1), "cannot put -1"), ((2, 1 << 17, 1), "cannot put 1"),
])
def test_play_refuses_a_bad_change_before_any_acts(rom, refused, last, text):
    with refused(errno.EINVAL, text):
        rom.play([(0, "PA", 0), (1, "PB", 0), last])
    assert rom.sense() == 0xFFFF


def test_a_player_follows_the_clock(ram, refused):
    ram.tick(5)
    with ram.player("clocks", queue_size=2) as player:
        assert player.start == 5
        records = [Record(10, 1, 0), Record(20, 2, 0), Record(30, 4, 0)]
        assert player.write(records, timeout=0.001) == 2
        with pytest.raises(TimeoutError):
            player.wait(0.001)
        ram.tick(14)
        assert (ram.sense("PA"), player.progress()) == (0xFE, Progress(1, 0, 1, 1))
        ram.tick()
        assert player.wait().played == 2
        with refused(errno.EINVAL, "lacks (record 1)"):
            player.write([(30, 4, 0), (29, 4, 0)])
    ram.tick(100)
    assert ram.sense("PA") == 0xFC


def test_a_snapshot_moves_to_another_board(board, ram, rom):
    ram.poke(255, 7)
    ram.write("timer-lo", 100)
    ram.write("cmd", 0xC1)
    ram.tick(30)
    rom.load(b"ROM")
    saved = pickle.loads(pickle.dumps(board.save(ram, rom)))
    assert (saved[0].timer.phase, saved[0].memory[-1], saved[1].memory[:4]) == (29, 7, b"ROM\xff")
    with Board(local=True) as other:
        twins = [other.create(None, 8155), other.create(None, 8355)]
        other.restore(dict(zip(twins, saved)))
        assert other.save(*twins) == saved
        assert twins[0].read("timer-lo") == ram.read("timer-lo")


@pytest.mark.parametrize("change, text", [
    ({"clock_ns": 1}, "no 8155 can be in this state"), ({"command": 256}, "256 is out of range"),
    ({"memory": b""}, "needs 256 bytes"), ({"type": 8156}, "of another type"),
])
def test_a_bad_snapshot_is_refused(board, ram, refused, change, text):
    [saved] = board.save(ram)
    ram.poke(0, 1)
    with refused(errno.EINVAL, text):
        board.restore({ram: dataclasses.replace(saved, **change)})
    assert ram.peek(0) == 1


def test_a_switch_holds_against_the_pull_until_it_lets_go(board, ram, refused):
    ram.pull("PA", "down")
    ram.drive("PA0", 1)
    assert (ram.sense("PA"), ram.state().closed, ram.state().pulls & 0x1FF) == (0x01, 1, 0x100)
    [held] = board.save(ram)
    ram.drive("PA", "z")
    assert (ram.sense("PA"), ram.state().closed) == (0, 0)

    ram.pull("PA", "up")
    board.restore({ram: held})
    assert ram.sense("PA") == 0x01
    with ram.watch("PA0") as watch:
        ram.play([(0, "PA0", "z"), (0.001, "PA0", 1)])
        assert [event.value("PA0") for event in watch.read()] == [0, 1]

    board.net((ram, "PB0"))
    with refused(errno.EBUSY, "on a net"):
        ram.pull("PB", "down")
    with refused(errno.EINVAL, "not up or down"):
        ram.pull("PA0", "low")
    with refused(errno.EINVAL, "cannot put x"):
        ram.play([(0, "PA0", "x")])
