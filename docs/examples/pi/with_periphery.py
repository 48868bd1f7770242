# SPDX-License-Identifier: MIT
"""A program for a Raspberry Pi and python-periphery. It does each job that it reads on stdin."""

import select
import sys
import time

from periphery import GPIO

CHIP = "/dev/gpiochip0"
SPEED_OF_SOUND = 343.5


def button() -> None:
    with GPIO(CHIP, "GPIO17", "in", edge="both", bias="pull_up", inverted=True) as key:
        print("ready")
        while key.fd in select.select([key.fd, sys.stdin], [], [])[0]:
            while key.poll(0.02):
                key.read_event()
            print("pressed" if key.read() else "released")
        input()


def pulses(line: int, count: int, high: float, low: float) -> None:
    with GPIO(CHIP, line, "low") as lamp:
        for _ in range(count):
            for level, seconds in (True, high), (False, low):
                lamp.write(level)
                time.sleep(seconds)


def led() -> None:
    pulses(27, 3, 0.02, 0.02)


def pwm() -> None:
    pulses(18, 25, 0.005, 0.015)


def encoder() -> None:
    with GPIO(CHIP, 5, "in", edge="falling") as a, GPIO(CHIP, 6, "in") as b:
        steps = 0
        print("ready")
        while a.fd in select.select([a.fd, sys.stdin], [], [])[0]:
            a.read_event()
            steps += 1 if b.read() else -1
        input()
        print(steps)


def distance() -> None:
    with GPIO(CHIP, 23, "low") as trigger, GPIO(CHIP, 24, "in", edge="both") as echo:
        trigger.write(True)
        time.sleep(0.00001)
        trigger.write(False)
        rise, fall = echo.read_event(), echo.read_event()
        print((fall.timestamp - rise.timestamp) / 1e9 * SPEED_OF_SOUND / 2)


for job in sys.stdin:
    globals()[job.strip()]()
    print("done")
