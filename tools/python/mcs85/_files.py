# SPDX-License-Identifier: MIT
"""What the calls on files share: paths, and work that takes long. And traces."""

from __future__ import annotations

import contextlib
import ctypes
import errno
import os
import threading
import warnings
from collections.abc import Callable
from typing import Any, Literal, Union

from . import _abi
from ._library import FOREVER, Handle, call, error

Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Axis = Literal["time", "clocks"]


def c_text(text: Path | None) -> ctypes.c_char_p:
    """A path, or other text that may have any bytes, for the library."""
    encoded = None if text is None else os.fsencode(text)
    if encoded and b"\0" in encoded:
        raise error(errno.EINVAL, repr(text), "it cannot hold a NUL")
    return ctypes.c_char_p(encoded)


def c_texts(texts: list[str]) -> Any:
    """An array of them, and then NULL."""
    return (ctypes.c_char_p * (len(texts) + 1))(*[c_text(text).value for text in texts])


def axis_number(axis: Axis) -> int:
    """MCS85_AXIS_*"""
    if axis not in ("time", "clocks"):
        raise error(errno.EINVAL, "axis", f"{axis!r} is not time or clocks")
    return _abi.MCS85_AXIS_CLOCKS if axis == "clocks" else _abi.MCS85_AXIS_TIME


class Job:
    """A call whose last argument is a struct mcs85_hooks.

    It runs in a thread of its own, since Python runs a signal's handler only in the
    main thread and outside the library. So Ctrl-C can stop it, and no other signal does.
    """

    def __init__(self, name: str, *args: Any, stopped: bool = False) -> None:
        self.stopped = stopped
        self._warnings: list[bytes] = []
        self._failure: Exception | None = None
        self._done = threading.Event()
        # One that starts stopped is short, and may come at exit, when no thread can start.
        if stopped:
            self._run(name, *args)
        else:
            threading.Thread(target=self._run, args=(name, *args), daemon=True).start()

    def _run(self, name: str, *args: Any) -> None:
        hooks = _abi.mcs85_hooks(_abi.Warn(lambda _, text: self._warnings.append(text)),
                                 _abi.GoOn(lambda *_: not self.stopped))
        try:
            call(name, *args, hooks)
        except Exception as failure:
            self._failure = failure
        finally:
            self._done.set()

    def wait(self) -> None:
        """Wait for its end, and pass on its warnings and its failure."""
        try:
            self._done.wait()
        finally:
            # The call still uses the caller's handles, so not even a second Ctrl-C may leave it.
            self.stopped = True
            while not self._done.is_set():
                with contextlib.suppress(KeyboardInterrupt):
                    self._done.wait()
        for text in self._warnings:
            warnings.warn(os.fsdecode(text).replace("warning: ", "", 1), stacklevel=3)
        if self._failure:
            raise self._failure


class Trace:
    """A VCD file that is being written, from Board.trace(). It is a context manager.

    On the kernel's board a thread writes it. On a local board Board.sleep() and close()
    do, and up to 65536 changes of each chip can wait for those.
    """

    def __init__(self, pointer: int, in_use: contextlib.ExitStack, local: bool,
                 now_ns: Callable[[], int]) -> None:
        writer = Job("trace_run", pointer, FOREVER, stopped=local)
        maker = os.getpid()

        def finish(pointer: int) -> None:
            # A child of fork() has no such thread, and the file is not its own.
            if os.getpid() != maker:
                return
            with in_use:
                try:
                    writer.stopped = True
                    writer.wait()
                    if local:
                        Job("trace_run", pointer, FOREVER, stopped=True).wait()
                finally:
                    Job("trace_close", pointer, stopped=True).wait()

        self._handle = Handle(pointer, finish, "the trace")
        self._start_ns = now_ns()
        self._closed = False

    def __enter__(self) -> Trace:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the file. Raises OSError if it lacks changes, or its times are wrong."""
        self._closed = True
        self._handle.close()

    def _run_until(self, time_ns: int) -> None:
        """Move a local board's time, and write as it goes; unless the trace is closed."""
        with contextlib.suppress(ValueError), self._handle as trace:
            Job("trace_run", trace, time_ns - self._start_ns).wait()
