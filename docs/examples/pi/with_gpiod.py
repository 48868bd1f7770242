# SPDX-License-Identifier: MIT
"""A program for a Raspberry Pi and libgpiod 2. It does each job that it reads on stdin."""

import select
import sys
import time
from collections.abc import Iterator
from datetime import timedelta

import gpiod
from gpiod.line import Bias, Direction, Edge, Value

CHIP = "/dev/gpiochip0"
SPEED_OF_SOUND = 343.5
OUTPUT = gpiod.LineSettings(direction=Direction.OUTPUT)
EDGES = gpiod.LineSettings(edge_detection=Edge.BOTH)


def edges(lines: gpiod.LineRequest) -> Iterator[tuple[int, bool]]:
    """Each edge's line and new level, until a line comes on stdin."""
    print("ready")
    while lines.fd in select.select([lines.fd, sys.stdin], [], [])[0]:
        for event in lines.read_edge_events():
            yield event.line_offset, event.event_type == event.Type.RISING_EDGE
    input()


def button() -> None:
    settings = gpiod.LineSettings(edge_detection=Edge.BOTH, bias=Bias.PULL_UP, active_low=True,
                                  debounce_period=timedelta(milliseconds=20))
    with gpiod.request_lines(CHIP, {"GPIO17": settings}) as key:
        for _, pressed in edges(key):
            print("pressed" if pressed else "released")


def pulses(line: int, count: int, high: float, low: float) -> None:
    with gpiod.request_lines(CHIP, {line: OUTPUT}) as lamp:
        for _ in range(count):
            for level, seconds in (Value.ACTIVE, high), (Value.INACTIVE, low):
                lamp.set_value(line, level)
                time.sleep(seconds)


def led() -> None:
    pulses(27, 3, 0.02, 0.02)


def pwm() -> None:
    pulses(18, 25, 0.005, 0.015)


def encoder() -> None:
    levels, steps = {5: True, 6: True}, 0
    with gpiod.request_lines(CHIP, {(5, 6): EDGES}) as knob:
        for line, level in edges(knob):
            levels[line] = level
            if line == 5 and not level:
                steps += 1 if levels[6] else -1
    print(steps)


def distance() -> None:
    with gpiod.request_lines(CHIP, {23: OUTPUT, 24: EDGES}) as sensor:
        sensor.set_value(23, Value.ACTIVE)
        time.sleep(0.00001)
        sensor.set_value(23, Value.INACTIVE)
        rise, fall = (sensor.read_edge_events(1)[0] for _ in range(2))
        print((fall.timestamp_ns - rise.timestamp_ns) / 1e9 * SPEED_OF_SOUND / 2)


for job in sys.stdin:
    globals()[job.strip()]()
    print("done")
