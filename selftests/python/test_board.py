# SPDX-License-Identifier: GPL-2.0-only
"""Boards, and the lifetime of what they hand out."""

import doctest
import errno
import gc
import itertools
import os
import signal
import subprocess
import sys
import threading

import pytest

import mcs85


def test_the_packages_own_example_runs():
    assert doctest.testmod(mcs85) == (0, 2)


def test_chips_are_made_found_and_destroyed(board, refused):
    board.create("t-10", 8156, clock=50, gpio="none")
    eprom = board.create("t-9", 8755, gpio="none", rom=b"\x01\x02")
    assert [entry for entry in board.chips() if entry.name.startswith("t-")] == [
        mcs85.Entry("t-9", 8755, 0, "none", None, None),
        mcs85.Entry("t-10", 8156, 50, "none", None, None),
    ]
    assert (eprom.name, eprom.type, eprom.memory_size, eprom.num_pins) == ("t-9", 8755, 2048, 17)
    assert mcs85.Feature.EPROM in eprom.features and mcs85.Feature.RAM not in eprom.features
    assert board.open("t-9").read_memory(0, 3) == b"\x01\x02\xff"

    board.destroy(eprom)
    with refused(errno.ENODEV, "t-9 has been destroyed"):
        eprom.sense()
    with pytest.raises(FileNotFoundError, match="no chip named 't-9'"):
        board.lookup("t-9")


def test_a_chosen_name_passes_over_one_that_is_taken(board):
    stem, number = board.create(None, 8355, gpio="none").name.rsplit("-", 1)
    board.create(f"{stem}-{int(number) + 1}", 8355, gpio="none")
    assert board.create(None, 8355, gpio="none").name == f"{stem}-{int(number) + 2}"


@pytest.mark.parametrize("name, kind, options, number, text", [
    ("9lives", 8155, {}, errno.EINVAL, "does not start with a letter"),
    ("t-\u00e9", 8155, {}, errno.EINVAL, "may hold only letters"),
    ("t-a\0b", 8155, {}, errno.EINVAL, "NUL"),
    ("t-" + "a" * 19, 8155, {}, errno.ENAMETOOLONG, "longer than 20"),
    ("t-a", 8255, {}, errno.EINVAL, "the type 8255 is not"),
    ("t-a", 2**32 + 8155, {}, errno.EINVAL, "out of range"),
    ("t-a", 8155, {"clock": 10_000_001}, errno.EINVAL, "too fast"),
    ("t-a", 8155, {"clock": -1}, errno.EINVAL, "-1 is out of range"),
    ("t-a", 8155, {"gpio": "all"}, errno.EINVAL, "none, pins, cpu, both"),
    ("t-a", 8155, {"rom": b"a"}, errno.EOPNOTSUPP, "t-a has no ROM"),
    ("t-a", 8355, {"rom": bytes(2049)}, errno.EFBIG, "2049 bytes do not fit in the 2048"),
])
def test_a_refused_chip_leaves_nothing(board, refused, name, kind, options, number, text):
    before = board.chips()
    with refused(number, text):
        board.create(name, kind, **options)
    assert board.chips() == before


def test_closing_a_board_closes_all_that_came_from_it(board):
    with mcs85.Board(local=board.local) as own:
        chip = own.create("t-a", 8155)
        watch = chip.watch()
    for use in own.chips, chip.sense, watch.read:
        with pytest.raises(ValueError, match="is closed"):
            use()
    own.close()
    assert "t-a" not in [entry.name for entry in board.chips()]


def test_a_chip_keeps_its_board_alive(board):
    chip = mcs85.Board(local=board.local).create(None, 8155, gpio="none")
    gc.collect()
    assert chip.sense("PA") == 0xFF


def test_a_claim_ends_with_its_handle(board, ram):
    with board.open(ram.name, read_only=True) as other:
        other.claim()
        with pytest.raises(BlockingIOError, match="somebody else"):
            ram.claim()
    ram.claim()


def test_closing_under_other_threads_only_makes_their_calls_fail(board, ram):
    ended = []

    def use(chip, started):
        try:
            while True:
                chip.state()
                started.set()
        except ValueError:
            ended.append(chip)

    for _ in range(20):
        chip, started = board.open(ram.name), threading.Event()
        threads = [threading.Thread(target=use, args=(chip, started)) for _ in range(3)]
        for thread in threads:
            thread.start()
        started.wait()
        chip.close()
        for thread in threads:
            thread.join()
    assert len(ended) == 60


@pytest.fixture
def alarms():
    """Once it is called, a signal comes every 10 ms; the fifth raises KeyboardInterrupt."""
    count = itertools.count(1)

    def on_alarm(number, frame):
        if next(count) == 5:
            raise KeyboardInterrupt

    old = signal.signal(signal.SIGALRM, on_alarm)
    yield lambda: signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, old)


def strobe_itself(chip):
    """Each edge of its timer strobes in other data, so none can be skipped."""
    chip.wire("TIMER_OUT", chip, "STB_A")
    chip.wire("TIMER_OUT", chip, "PA0")
    chip.batch(mcs85.Op(mcs85.Code.IO_WRITE, *pair) for pair in [(4, 2), (5, 0x40), (0, 0xC4)])


@pytest.mark.parametrize("wait", ["sleep", "read", "iterate", "tick"])
def test_a_wait_outlasts_a_handler_unless_it_raises(board, ram, alarms, wait):
    ram.set_clock(0 if wait == "tick" else 100)
    strobe_itself(ram)
    with ram.watch("PB0") as quiet, pytest.raises(KeyboardInterrupt):
        alarms()
        {"sleep": lambda: board.sleep(1e9), "read": lambda: quiet.read(1e9),
         "iterate": lambda: next(quiet), "tick": lambda: ram.tick(1 << 60)}[wait]()


def test_a_tick_that_signals_interrupt_gives_every_clock_once(ram, alarms):
    strobe_itself(ram)
    handled = []
    signal.signal(signal.SIGALRM, lambda *_: handled.append(ram.state().clocks % 100_000))
    alarms()
    ticks = 0
    while not any(handled):
        ram.tick(100_000)
        ticks += 1
    assert ram.state().clocks == 100_000 * ticks


def test_local_time_is_exact_and_a_local_board_says_what_it_lacks(refused):
    with mcs85.Board(local=True) as board:
        chip = board.create("io", 8155, clock=1000)
        board.sleep(86400.001)
        board.sleep_ns(7)
        assert (board.now_ns(), chip.state().clocks) == (86400_001_000_007, 86400_001)
        assert board.next_edge_ns() is None
        with refused(errno.EDEADLK, "give a timeout"):
            next(chip.watch())
        for seconds in -1, float("nan"), float("inf"):
            with refused(errno.EINVAL, "seconds"):
                board.sleep(seconds)
        with refused(errno.EOVERFLOW, "time ends"):
            board.sleep(3e9)
        for use in (lambda: chip.gpiochip, lambda: board.keep(chip), chip.fileno,
                    lambda: board.create("other", 8155, gpio="pins")):
            with refused(errno.EOPNOTSUPP):
                use()


@pytest.mark.mcs85_kernel
def test_gpioget_sees_the_pins(board, refused):
    chip = board.create(None, 8155, gpio="both")
    board.wait_for_udev(chip, timeout=600)
    assert os.path.realpath(f"/dev/mcs85/{chip.name}.cpu") == chip.cpu_gpiochip
    chip.drive("PB", 0b01)

    version = subprocess.check_output(["gpioget", "--version"], text=True)
    options = [] if " v1." in version else ["--numeric", "-c"]
    lines = [str(chip.line(pin)) for pin in ("PB0", "PB1")]
    assert subprocess.check_output(["gpioget", *options, chip.gpiochip, *lines]) == b"1 0\n"
    with refused(errno.ENOENT, "no cpu gpiochip"):
        board.create(None, 8355).cpu_gpiochip


@pytest.mark.mcs85_kernel
def test_only_a_kept_chip_outlives_its_program(board):
    subprocess.run([sys.executable, "-c", "import mcs85; board = mcs85.Board(); "
                    "board.create('t-left', 8155); board.keep(board.create('t-kept', 8155))"],
                   check=True)
    names = [entry.name for entry in board.chips() if entry.name.startswith("t-")]
    board.destroy("t-kept")
    assert names == ["t-kept"]


@pytest.mark.mcs85_kernel
def test_the_chips_of_a_killed_program_go_though_its_child_lives(board):
    program = ("import mcs85, os; board = mcs85.Board(); board.create('t-left', 8155)\n"
               "if not os.fork(): print('forked', flush=True)\n"
               "os.read(0, 1)")
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"forked\n"
        assert board.lookup("t-left").type == 8155
        parent.kill()
        parent.wait()
        assert board.create("t-left", 8355).type == 8355
