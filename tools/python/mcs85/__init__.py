# SPDX-License-Identifier: MIT
"""Virtual Intel 8155, 8156, 8355 and 8755 chips: a thin layer over libmcs85.

>>> import mcs85
>>> with mcs85.Board(local=True) as board:
...     chip = board.create("io", 8155, clock=0)
...     chip.write("cmd", 0x01)
...     chip.write("pa", 0x5A)
...     hex(chip.sense("PA"))
'0x5a'

What the library refuses raises OSError, with its errno and its sentence.
Using a closed object raises ValueError. Objects may be shared between threads.
"""

from . import devices
from ._bind import Device
from ._board import HEADER, Board, Entry
from ._chip import Chip, Feature, Net, Wire
from ._dialogue import Dialogue
from ._files import Trace
from ._layout import Hog, Layout
from ._library import version
from ._op import Ale, BatchError, Bus, Code, Op
from ._player import Player, Progress, Record
from ._snapshot import SavedTimer, Snapshot
from ._state import PortFlag, PortState, State, TimerFlag, TimerState
from ._watch import Event, Watch

__all__ = [
    "Ale", "BatchError", "Board", "Bus", "Chip", "Code", "Device", "Dialogue", "Entry", "Event",
    "Feature", "HEADER", "Hog", "Layout", "Net", "Op", "Player", "PortFlag", "PortState",
    "Progress", "Record", "SavedTimer", "Snapshot", "State", "TimerFlag", "TimerState", "Trace",
    "Watch", "Wire", "devices", "version",
]
