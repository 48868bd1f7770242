# SPDX-License-Identifier: MIT
"""The same tests for three programs that are written for a Raspberry Pi. See boards.md."""

import importlib.util
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import pytest

import mcs85

HERE = Path(__file__).parent

pytestmark = pytest.mark.mcs85_kernel


class Program:
    """One of the programs, running."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdin and process.stdout
        self.input, self.output = process.stdin, process.stdout

    def tell(self, line: str = "") -> None:
        print(line, file=self.input, flush=True)

    def hear(self) -> str:
        return self.output.readline().strip()

    def rest(self) -> list[str]:
        """What it prints until its job is done."""
        lines = []
        while (line := self.hear()) != "done":
            assert line, "the program has ended"
            lines.append(line)
        return lines


@pytest.fixture(scope="module", params=["gpiozero", "periphery", "gpiod"])
def program(request: pytest.FixtureRequest) -> Iterator[Program]:
    assert importlib.util.find_spec(request.param), f"{request.param} is not installed"
    wrapper = ["sh", str(HERE / "as-pi.sh")] if request.param == "gpiozero" else []
    command = [*wrapper, sys.executable, "-u", str(HERE / f"with_{request.param}.py")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as process:
        try:
            yield Program(process)
        finally:
            process.terminate()


@pytest.fixture
def pi(mcs85_board: mcs85.Board) -> mcs85.Chip:
    chip = mcs85_board.open("pi")
    # Time passes while a guest reads the host's files, so bring in the code of play() now.
    chip.play([(0, "GPIO26", 0)])
    return chip


def seconds_between_edges(program: Program, pi: mcs85.Chip, job: str, pin: str) -> list[float]:
    with pi.watch(pin, timeout=0) as watch:
        program.tell(job)
        program.rest()
        times = [event.time_ns / 1e9 for event in watch]
    return [later - earlier for earlier, later in zip(times, times[1:])]


def test_a_bouncing_button_counts_once(program: Program, pi: mcs85.Chip) -> None:
    program.tell("button")
    assert program.hear() == "ready"
    for _ in range(2):
        for level, word in (0, "pressed"), (1, "released"):
            pi.play((n * 0.0007, "GPIO17", level ^ n % 2) for n in range(7))
            assert program.hear() == word
    pi.drive("GPIO17", "z")
    program.tell()
    assert program.rest() == []


def test_an_led_blinks_three_times(program: Program, pi: mcs85.Chip) -> None:
    gaps = seconds_between_edges(program, pi, "led", "GPIO27")
    assert gaps == pytest.approx([0.02] * 5, abs=0.002)


def test_pwm_is_high_for_a_quarter_of_20_ms(program: Program, pi: mcs85.Chip) -> None:
    lengths = seconds_between_edges(program, pi, "pwm", "GPIO18")
    assert len(lengths) > 40
    assert statistics.median(lengths[0::2]) == pytest.approx(0.005, abs=0.0005)
    assert statistics.median(lengths[1::2]) == pytest.approx(0.015, abs=0.0005)


def test_an_encoder_counts_30_steps_up_and_8_down(program: Program, pi: mcs85.Chip) -> None:
    def step(first: str, second: str) -> list[tuple[str, int]]:
        return [(first, 0), (second, 0), (first, 1), (second, 1)]

    changes = step("GPIO5", "GPIO6") * 30 + step("GPIO6", "GPIO5") * 8
    program.tell("encoder")
    assert program.hear() == "ready"
    pi.play((n * 0.002, pin, level) for n, (pin, level) in enumerate(changes))
    time.sleep(0.05)
    program.tell()
    assert program.rest() == ["22"]


def test_a_distance_is_right_to_a_centimetre(program: Program, pi: mcs85.Chip) -> None:
    sensor = mcs85.devices.hc_sr04([1.25], trig="GPIO23", echo="GPIO24")
    with pi.answer(sensor, repeat="forever"):
        program.tell("distance")
        [metres] = program.rest()
    assert float(metres) == pytest.approx(1.25, abs=0.01)
