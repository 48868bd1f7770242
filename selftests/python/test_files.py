# SPDX-License-Identifier: GPL-2.0-only
"""Images, waveforms, scripts, board files and saved boards."""

import errno
import os
import re
import signal
import subprocess
import sys
import threading

import pytest

import mcs85

PULSE = "$timescale 1 us $end $var wire 1 ! {} $end $enddefinitions $end #3 0! #50 1! #100"


@pytest.fixture
def file(tmp_path):
    """file(TEXT) is the path of a new file. Its name is no ASCII, and not even UTF-8."""
    def write(text, encoding="utf-8"):
        path = tmp_path / os.fsdecode(b"\xc3\xa9\xff%d" % len(list(tmp_path.iterdir())))
        path.write_text(text, encoding)
        return path
    return write


@pytest.fixture
def prefix():
    return f"f{os.getpid()}-"


def changes(path):
    """(time, name, level) after the first levels of a VCD"""
    head, body = path.read_text().split("$dumpvars")
    names = dict(re.findall(r"\$var wire 1 (\S+) (\S+)", head))
    found, time = [], 0
    for word in body.split("$end")[1].split("$comment")[0].split():
        if word[0] == "#":
            time = int(word[1:])
        else:
            found.append((time, names[word[1:]], int(word[0])))
    return found


def start_fastest_wave(chip):
    """From the next clock on, each one makes an edge."""
    for register, value in ("timer-lo", 2), ("timer-hi", 0x40), ("cmd", 0xC0):
        chip.write(register, value)
    chip.tick(1)


def test_an_image_fills_a_rom_and_spares_the_rest_of_a_ram(board, ram, rom, file, refused):
    image = file(":0220100048691D\n:00000001FF\n")
    ram.poke(0x12, 7)
    ram.load_file(image)
    rom.load_file(str(image), base=0x2010)
    assert ram.read_memory(0x0F, 4) == b"\0Hi\7"
    assert rom.read_memory(0, 3) == b"Hi\xff"
    rom.load_file(image, offset=0x2011)
    assert rom.read_memory(0, 2) == b"i\xff"
    with refused(errno.EBADF, "read-only"):
        board.open(ram.name, read_only=True).load_file(image)


def test_text_needs_the_word_for_its_reading(rom, file, refused, tmp_path):
    numbers = file("{ 01, 10, 20 }")
    with refused(errno.EINVAL, "line 1: this is ambiguous"):
        rom.load_file(numbers)
    for option, expected in ("hex", b"\1\x10\x20"), ("decimal", b"\1\x0a\x14"), ("raw", b"{ 0"):
        rom.load_file(numbers, **{option: True})
        assert rom.read_memory(0, 3) == expected
    with pytest.raises(FileNotFoundError, match="absent: No such file"):
        rom.load_file(tmp_path / "absent")


def test_a_file_plays_and_is_traced_on_its_clocks(board, ram, file, tmp_path):
    with board.trace(tmp_path / "t.vcd", ram, axis="clocks"):
        ram.play_file(file(PULSE.format("button")), {"button": "PB7"}, axis="clocks", tick=True,
                      repeat=2, speed=0.5)
    assert changes(tmp_path / "t.vcd") == [
        (6, "PB7", 0), (100, "PB7", 1), (206, "PB7", 0), (300, "PB7", 1)]
    assert (tmp_path / "t.vcd").read_text().endswith("#400\n")


def test_a_signal_that_is_passed_over_is_a_warning(ram, file):
    with pytest.warns(UserWarning, match="not played: STBA"):
        ram.play_file(file("Time [us],PA0,STBA\n0,0,1\n"), axis="clocks", tick=True)
    assert ram.sense("PA0") == 0


def test_a_line_named_lost_survives_a_trace_and_its_playback(board, tmp_path):
    first, second = (board.create(None, 8155, clock=0, layout=mcs85.Layout(names={"PA3": "LOST"}))
                     for _ in range(2))
    with board.trace(tmp_path / "t.vcd", first, axis="clocks"):
        for pin, level in ("LOST", 0), ("RESET", 1), ("RESET", 0), ("LOST", 1):
            first.tick(5)
            first.drive(pin, level)
    with second.watch("PA3", "RESET") as watch:
        second.play_file(tmp_path / "t.vcd", axis="clocks", tick=True)
        assert [(e.clock, e.value("LOST"), e.value("RESET")) for e in watch.read()] == [
            (5, 0, 0), (10, 0, 1), (15, 0, 0), (20, 1, 0)]


def test_a_local_trace_is_written_while_the_board_sleeps(tmp_path):
    with mcs85.Board(local=True) as board:
        chip = board.create("io", 8155, clock=0)
        start_fastest_wave(chip)
        chip.set_clock(1_000_000)
        board.trace(tmp_path / "t.vcd", chip)
        board.sleep(0.07)
        assert board.now_ns() == 70_000_000
    assert changes(tmp_path / "t.vcd") == [
        (1000 * n, "TIMER_OUT", 1 - n % 2) for n in range(1, 70001)]


def test_a_trace_is_ended_at_exit_but_not_by_a_forked_child(board, tmp_path):
    program = f"""if True:
        import mcs85, os, sys
        board = mcs85.Board(local={board.local})
        chip = board.create(None, 8155, clock=0, gpio="none")
        board.trace(sys.argv[1], chip, axis="clocks")
        chip.tick(7)
        chip.drive("PA0", 0)
        if os.fork():
            assert os.wait()[1] == 0
    """
    subprocess.run([sys.executable, "-c", program, tmp_path / "t.vcd"], check=True, timeout=300)
    assert changes(tmp_path / "t.vcd") == [(7, "PA0", 0)]


def test_a_trace_that_lost_changes_raises(board, ram, refused, tmp_path):
    start_fastest_wave(ram)
    with refused(errno.ENOBUFS, "lost"), board.trace(tmp_path / "t.vcd", ram, axis="clocks"):
        ram.tick(1 << 40)


def test_a_watch_that_lost_changes_raises(ram, refused):
    with ram.watch("PA0", queue_size=2) as watch:
        for level in 0, 1, 0:
            ram.drive("PA0", level)
        with refused(errno.ENOBUFS, "lost 1 changes"):
            watch.read()


def test_a_trace_of_clocks_ends_where_a_restore_puts_them_back(board, ram, refused, tmp_path):
    [early] = board.save(ram)
    ram.tick(100)
    with refused(errno.ERANGE, "restore"), board.trace(tmp_path / "t.vcd", ram, axis="clocks"):
        board.restore({ram: early})
        for level in 0, 1:
            ram.tick(10)
            ram.drive("PA0", level)
    assert changes(tmp_path / "t.vcd") == []


def test_the_chips_of_a_board_file_go_with_the_board(board, file, prefix):
    path = file("create a 8155 --gpio none  # é\ncreate b 8355 --gpio none\nwire a.PA b.PB\n"
                "drive a PA 0x5a\nsense b PB == 0x5a\n", "utf-16")
    with mcs85.Board(local=board.local) as own:
        own.up(path, prefix)
        assert own.open(prefix + "b").sense("PB") == 0x5A
        own.down(path, prefix)
        assert not [chip for chip in own.chips() if chip.name.startswith(prefix)]
        own.up(path, prefix=prefix)
    assert not [chip for chip in board.chips() if chip.name.startswith(prefix)]


@pytest.mark.parametrize("line, number, text", [
    ("peek a 0 == 1", errno.EINVAL, "line 2: check failed: peek a 0 is 0x00, not 0x01"),
    ("load a absent", errno.ENOENT, "line 2: absent: No such file"),
    ("show a", errno.EINVAL, "line 2: unknown command 'show'"),
])
def test_a_board_file_that_fails_leaves_nothing(board, file, refused, prefix, line, number, text):
    with refused(number, text):
        board.up(file(f"create a 8155 --gpio none\n{line}\n"), prefix)
    assert not [chip for chip in board.chips() if chip.name.startswith(prefix)]


def test_ctrl_c_takes_a_board_file_back(board, file, prefix, tmp_path):
    os.mkfifo(tmp_path / "pipe")

    def interrupt():
        with open(tmp_path / "pipe", "wb") as pipe:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            pipe.write(b"\0")

    path = file(f"create a 8155 --gpio none\nload a {tmp_path}/pipe\n" + "sleep 1\n" * 20000)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        board.up(path, prefix)
    assert not [chip for chip in board.chips() if chip.name.startswith(prefix)]


def test_a_script_works_the_boards_chips(board, ram, file, refused):
    with refused(errno.EINVAL, "line 2: check failed"):
        board.script(file(f"poke {ram.name} 3 9\npeek {ram.name} 3 == 8\npoke {ram.name} 3 7\n"))
    assert ram.peek(3) == 9


def test_a_saved_file_comes_up_on_another_board(board, ram, rom, refused, tmp_path):
    path = tmp_path / "saved"
    ram.wire("PA", rom, "PB")
    ram.drive("PA", 0x3C)
    ram.poke(5, 6)
    board.save_file(path, rom)
    with mcs85.Board(local=True) as other:
        other.up(path)
        assert other.open(rom.name).sense("PB") == 0x3C
        assert other.save(other.open(ram.name)) == board.save(ram)

    path.chmod(0o600)
    whole = path.read_text()
    with refused(errno.ENOENT, "no chip named 'absent'"):
        board.save_file(path, "absent")
    assert path.read_text() == whole
    (tmp_path / "link").symlink_to(path)
    ram.poke(5, 7)
    board.save_file(tmp_path / "link", ram)
    assert path.read_text() != whole and path.stat().st_mode & 0o777 == 0o600
    assert sorted(os.listdir(tmp_path)) == ["link", "saved"]
