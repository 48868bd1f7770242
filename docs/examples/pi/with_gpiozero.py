# SPDX-License-Identifier: MIT
"""A program for a Raspberry Pi and gpiozero 2. It does each job that it reads on stdin."""

import sys
import time
import warnings

from gpiozero import LED, PWMLED, Button, DistanceSensor, RotaryEncoder


def button() -> None:
    with Button(17, bounce_time=0.02) as key:
        key.when_pressed = lambda: print("pressed")
        key.when_released = lambda: print("released")
        print("ready")
        input()


def led() -> None:
    with LED(27) as lamp:
        lamp.blink(on_time=0.02, off_time=0.02, n=3, background=False)


def pwm() -> None:
    with PWMLED(18, frequency=50) as lamp:
        lamp.value = 0.25
        time.sleep(0.5)


def encoder() -> None:
    with RotaryEncoder(5, 6, max_steps=0) as knob:
        print("ready")
        input()
        print(knob.steps)


def distance() -> None:
    with DistanceSensor(trigger=23, echo=24, max_distance=4, queue_len=3) as sensor:
        print(sensor.distance)


# gpiozero recommends another library for this sensor.
warnings.filterwarnings("ignore", "For more accurate readings")
for job in sys.stdin:
    globals()[job.strip()]()
    print("done")
