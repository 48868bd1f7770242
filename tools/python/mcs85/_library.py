# SPDX-License-Identifier: MIT
"""Loading libmcs85, calling it, and owning its handles."""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import errno
import functools
import math
import operator
import os
import threading
import weakref
from collections.abc import Callable
from ctypes import POINTER, c_bool, c_char_p, c_int, c_int64, c_size_t, c_uint, c_uint32
from ctypes import c_uint64, c_void_p
from pathlib import Path
from typing import Any

from . import _abi

SONAME = "libmcs85.so.1"
FOREVER = -1
HOOKS = POINTER(_abi.mcs85_hooks)

# Each function's result, and then its arguments.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "error": (c_char_p,),
    "name_fault": (c_char_p, c_char_p),
    "gpio_name_fault": (c_char_p, c_char_p),
    "layout_fault": (c_char_p, POINTER(_abi.mcs85_layout), c_uint),
    "layout_find": (c_int, POINTER(_abi.mcs85_layout), c_char_p),
    "board_open": (c_void_p,),
    "board_open_local": (c_void_p,),
    "board_close": (c_int, c_void_p),
    "board_is_local": (c_bool, c_void_p),
    "board_now": (c_uint64, c_void_p),
    "board_sleep": (c_int, c_void_p, c_uint64),
    "board_next_edge": (c_int, c_void_p, POINTER(c_uint64)),
    "board_list": (POINTER(c_char_p), c_void_p),
    "board_lookup": (c_int, c_void_p, c_char_p, POINTER(_abi.mcs85_entry), c_size_t),
    "board_create": (c_int, c_void_p, c_char_p, c_uint, c_void_p),
    "board_keep": (c_int, c_void_p, c_char_p),
    "board_wait_udev": (c_int, c_void_p, c_char_p, c_int64),
    "board_destroy": (c_int, c_void_p, c_char_p),
    "board_clear": (c_int, c_void_p),
    "board_bind": (c_int, c_void_p, c_char_p, c_char_p, POINTER(c_char_p), c_size_t, c_uint, HOOKS),
    "board_unbind": (c_int, c_void_p, c_char_p),
    "board_keep_device": (c_int, c_void_p, c_char_p),
    "board_devices": (POINTER(POINTER(_abi.mcs85_device)), c_void_p),
    "config_new": (c_void_p,),
    "config_free": (None, c_void_p),
    "config_set_clock": (c_int, c_void_p, c_uint32),
    "config_set_gpio": (c_int, c_void_p, c_uint),
    "config_set_layout": (c_int, c_void_p, POINTER(_abi.mcs85_layout)),
    "type_pins": (c_uint32, c_uint, c_char_p),
    "type_register": (c_int, c_uint, c_char_p),
    "type_pin_name": (c_char_p, c_uint, c_uint),
    "chip_open": (c_void_p, c_void_p, c_char_p, c_uint),
    "chip_close": (None, c_void_p),
    "chip_info": (POINTER(_abi.mcs85_info), c_void_p),
    "chip_layout": (c_int, c_void_p, POINTER(_abi.mcs85_layout)),
    "chip_claim": (c_int, c_void_p),
    "chip_fd": (c_int, c_void_p),
    "chip_pins": (c_uint32, c_void_p, c_char_p),
    "chip_register": (c_int, c_void_p, c_char_p),
    "chip_read": (c_int, c_void_p, c_uint),
    "chip_write": (c_int, c_void_p, c_uint, c_uint),
    "chip_reset": (c_int, c_void_p),
    "chip_state": (c_int, c_void_p, POINTER(_abi.mcs85_state), c_size_t),
    "chip_peek": (c_int, c_void_p, c_uint),
    "chip_poke": (c_int, c_void_p, c_uint, c_uint),
    "chip_read_memory": (c_int, c_void_p, c_size_t, c_void_p, c_size_t),
    "chip_write_memory": (c_int, c_void_p, c_size_t, c_void_p, c_size_t),
    "chip_load": (c_int, c_void_p, c_void_p, c_size_t),
    "chip_map": (c_void_p, c_void_p),
    "chip_drive": (c_int, c_void_p, c_uint32, c_uint32),
    "chip_release": (c_int, c_void_p, c_uint32),
    "chip_pull": (c_int, c_void_p, c_uint32, c_uint32),
    "chip_sense": (c_int, c_void_p),
    "chip_set_pins": (c_int, c_void_p, c_uint32, c_uint32),
    "chip_get_pins": (c_int, c_void_p, c_uint32),
    "chip_set_clock": (c_int, c_void_p, c_uint32),
    "chip_borrow_clock": (c_int, c_void_p, c_uint32),
    "chip_tick": (c_int, c_void_p, c_uint64),
    "chip_run": (c_int, c_void_p, POINTER(_abi.mcs85_op)),
    "chip_batch": (c_int, c_void_p, POINTER(_abi.mcs85_op), c_size_t, POINTER(c_size_t),
                   POINTER(c_size_t)),
    "chip_wire": (c_int, c_void_p, c_uint32, c_void_p, c_uint32, c_uint),
    "chip_unwire": (c_int, c_void_p, c_uint32),
    "chip_get_wire": (c_int, c_void_p, c_uint, POINTER(_abi.mcs85_wire)),
    "chip_watch": (c_void_p, c_void_p, c_uint32, c_uint32, c_size_t),
    "watcher_close": (None, c_void_p),
    "watcher_start": (POINTER(_abi.mcs85_event), c_void_p),
    "watcher_read": (c_int, c_void_p, POINTER(_abi.mcs85_event), c_size_t, c_int64),
    "watcher_fd": (c_int, c_void_p),
    "net_join": (c_int, POINTER(_abi.mcs85_pin), c_size_t, c_uint),
    "chip_leave_net": (c_int, c_void_p, c_uint),
    "chip_get_net": (c_int, c_void_p, c_uint, POINTER(_abi.mcs85_net_pin), c_size_t,
                     POINTER(c_uint)),
    "chip_play": (c_void_p, c_void_p, c_uint, c_size_t),
    "player_close": (None, c_void_p),
    "player_start": (c_uint64, c_void_p),
    "player_write": (c_int, c_void_p, POINTER(_abi.mcs85_record), c_size_t, c_int64),
    "player_wait": (c_int, c_void_p, c_int64),
    "player_progress": (c_int, c_void_p, POINTER(_abi.mcs85_progress)),
    "player_fd": (c_int, c_void_p),
    "chips_save": (c_int, POINTER(c_void_p), POINTER(_abi.mcs85_snapshot), c_size_t),
    "chips_restore": (c_int, POINTER(c_void_p), POINTER(_abi.mcs85_snapshot), c_size_t),
    "snapshot_is_possible": (c_bool, POINTER(_abi.mcs85_snapshot)),
    "image_read": (c_int, c_char_p, c_uint, c_uint32, c_void_p, c_size_t, POINTER(c_int64)),
    "chip_load_file": (c_int, c_void_p, c_char_p, c_uint, c_uint32),
    "chip_play_file": (c_int, c_void_p, c_char_p, POINTER(_abi.mcs85_play), c_size_t, HOOKS),
    "trace_open": (c_void_p, c_void_p, POINTER(c_void_p), c_size_t, c_char_p, c_uint),
    "trace_run": (c_int, c_void_p, c_int64, HOOKS),
    "trace_close": (c_int, c_void_p, HOOKS),
    "dialogue_open": (c_void_p, c_void_p, c_char_p, POINTER(_abi.mcs85_answer), c_size_t),
    "dialogue_start": (c_int, c_void_p),
    "dialogue_wait": (c_int, c_void_p, c_int64, HOOKS),
    "dialogue_finish": (c_int, c_void_p, POINTER(c_void_p), c_size_t, HOOKS),
    "dialogue_read": (c_int, c_void_p, POINTER(_abi.mcs85_sensed), c_size_t),
    "dialogue_line": (c_uint, c_void_p),
    "dialogue_close": (None, c_void_p),
    "board_script": (c_int, c_void_p, c_char_p, HOOKS),
    "board_up": (c_int, c_void_p, c_char_p, c_char_p, HOOKS),
    "board_down": (c_int, c_void_p, c_char_p, c_char_p, HOOKS),
    "board_save_file": (c_int, c_void_p, POINTER(c_char_p), c_size_t, c_char_p),
}

UNSIGNED = (c_uint, c_uint32, c_uint64, c_size_t)


@functools.lru_cache(maxsize=None)
def function(name: str) -> Any:
    """The library's mcs85_NAME().

    The library is loaded on first use and not on import, since pytest imports
    this package for every project on the machine.
    """
    # pip and "make" put the library in here, so that it is found under any prefix.
    beside = Path(__file__).with_name(SONAME)
    library = ctypes.CDLL(str(beside) if beside.exists() else SONAME, use_errno=True)
    found = getattr(library, "mcs85_" + name)
    found.restype, *found.argtypes = PROTOTYPES[name]
    return found


def error(number: int, subject: str, cause: str) -> OSError:
    """The exception for what this package itself refuses; OSError picks its subclass."""
    return OSError(number, f"{subject}: {cause}")


def unsigned(value: int, bits: int, subject: str) -> int:
    """Return `value` if it fits; ctypes would cut it short in silence."""
    value = operator.index(value)
    if not 0 <= value < 1 << bits:
        raise error(errno.EINVAL, subject, f"{value} is out of range")
    return value


def _argument(value: Any, kind: Any, subject: str) -> Any:
    if kind in UNSIGNED:
        return unsigned(value, 8 * ctypes.sizeof(kind), subject)
    if kind is not c_char_p or isinstance(value, c_char_p):
        return value
    if not isinstance(value, str):
        raise TypeError(f"{subject}: a name must be a str, not {type(value).__name__}")
    if "\0" in value:
        raise error(errno.EINVAL, subject, "a name cannot hold a NUL")
    return value.encode(errors="replace")


def call(name: str, *args: Any) -> Any:
    """Call mcs85_NAME(). If it fails, raise OSError with the library's own sentence."""
    why = function("error")
    result_kind, *kinds = PROTOTYPES[name]
    result = function(name)(*[_argument(a, kind, name) for a, kind in zip(args, kinds)])
    if result_kind is c_int:
        failed = result < 0
    else:
        failed = not result and result_kind not in (None, c_bool, c_uint64)
    if failed:
        raise OSError(ctypes.get_errno(), os.fsdecode(why()))
    return result


def free(memory: Any) -> None:
    """The C library's free()."""
    ctypes.CDLL(None).free(memory)


def nanoseconds(seconds: float) -> int:
    """A delay or a timeout, for the library."""
    if math.isnan(seconds) or not 0 <= seconds < 9e9:
        raise error(errno.EINVAL, "time", f"{seconds} seconds is not from 0 to 9e9")
    return round(seconds * 1_000_000_000)


def version() -> str:
    """The version of libmcs85."""
    return str(call("version").decode())


class Handle:
    """One of the library's handles. "with" gives the pointer, and keeps it valid.

    So a handle that another thread is using is freed when that thread has done.
    One that nobody closes is freed when it is collected, or at exit.
    """

    def __init__(self, pointer: int, close: Callable[[int], object], subject: str) -> None:
        self._pointer = pointer
        self._subject = subject
        self._close = close
        # Reentrant, since the garbage collector may release a mapping at any moment.
        self._lock = threading.RLock()
        self._users = 0
        self._closed = False
        self._finalizer = weakref.finalize(self, close, pointer)
        # At exit a daemon thread may still be inside a call, so go through close().
        self._finalizer.atexit = False
        _handles.add(self)

    def __enter__(self) -> int:
        with self._lock:
            if self._closed:
                raise ValueError(f"{self._subject} is closed")
            self._users += 1
        return self._pointer

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            self._free_if_unused()

    def close(self) -> None:
        """Refuse further use, and free the handle as soon as it has no user."""
        with self._lock:
            self._closed = True
            self._free_if_unused()

    def _free_if_unused(self) -> None:
        if self._closed and not self._users and self._finalizer.detach():
            self._close(self._pointer)


_handles: weakref.WeakSet[Handle] = weakref.WeakSet()


@atexit.register
def _close_all() -> None:
    # The stack goes on to the other handles if one fails.
    with contextlib.ExitStack() as stack:
        for handle in list(_handles):
            stack.callback(handle.close)
