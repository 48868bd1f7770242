# SPDX-License-Identifier: MIT
"""Tests of three libgpiod programs, which must be on PATH. See testing-gpio.md."""

import contextlib
import random
import subprocess
from collections.abc import Callable, Iterator

import pytest

from mcs85 import Chip

pytestmark = pytest.mark.mcs85_kernel


@contextlib.contextmanager
def running(program: str, chip: Chip, *pins: str) -> Iterator[Callable[[], str]]:
    """Run a program on some pins. Gives a function that returns its next line of output."""
    command = ["timeout", "600", program, chip.gpiochip, *(str(chip.line(pin)) for pin in pins)]
    # Time passes while a guest reads the host's files, so bring in the code of play() now.
    chip.play([(0, "RESET", 0)])
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout
        try:
            assert output and output.readline() == "ready\n"
            yield lambda: output.readline().strip() if output else ""
        finally:
            process.terminate()


def test_a_bouncing_button_counts_once(mcs85_8155: Chip) -> None:
    def bounce(start: float, level: int) -> list[tuple[float, str, int]]:
        return [(start + n * 0.0007, "PA0", level ^ n % 2) for n in range(7)]

    with running("button", mcs85_8155, "PA0") as next_line:
        for _ in range(2):
            mcs85_8155.play(bounce(0, 0) + bounce(0.1, 1))
            assert (next_line(), next_line()) == ("pressed", "released")


def test_an_encoder_keeps_its_position(mcs85_8155: Chip) -> None:
    gray_code = [0b11, 0b10, 0b00, 0b01]  # B and A
    steps = random.Random(85).choices([1, 1, -1], k=500)
    positions = [sum(steps[:n + 1]) for n in range(len(steps))]

    with running("encoder", mcs85_8155, "PA0", "PA1") as next_line:
        mcs85_8155.play((n * 0.000_02, "PA", gray_code[at % 4]) for n, at in enumerate(positions))
        assert [int(next_line()) for _ in steps] == positions


@pytest.mark.parametrize("byte, stop, printed", [
    (0x55, 1, "0x55"), (0xA3, 1, "0xa3"), (0x41, 0, "0x41, with no stop bit"),
])
def test_a_uart_byte_is_read(mcs85_8155: Chip, byte: int, stop: int, printed: str) -> None:
    bits = [0, *(byte >> n & 1 for n in range(8)), stop]

    with running("uart", mcs85_8155, "PA0") as next_line:
        assert mcs85_8155.play((n / 9600, "PA0", bit) for n, bit in enumerate(bits)).late == 0
        assert next_line() == printed
