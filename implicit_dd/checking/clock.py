"""A time limit on judging one formula, in any thread and without signals."""

import ctypes
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import TypeVar

T = TypeVar("T")

_REMINDER_SECONDS = 0.1
"""Python drops an exception that is raised in a finalizer, so it is raised again until it has its effect."""


class OutOfTime(BaseException):
    """Not an `Exception`, so that no handler inside SymPy can swallow it."""


@dataclass
class Allowance:
    """Time that several pieces of work share."""

    seconds: float

    def spend(self, work: Callable[[], T], most: float = inf) -> T:
        """As `within`, for no longer than is left."""
        if self.seconds <= 0:
            raise OutOfTime
        start = monotonic()
        try:
            return within(min(self.seconds, most), work)
        finally:
            self.seconds -= monotonic() - start


def within(seconds: float, work: Callable[[], T]) -> T:
    """The result of `work`, or `OutOfTime`. A second thread keeps the time, and has CPython raise that in this one."""
    worker, is_over, turn = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()

    def watch() -> None:
        wait = min(seconds, threading.TIMEOUT_MAX)
        while not is_over.wait(wait):
            with turn:
                if not is_over.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(OutOfTime))
            wait = _REMINDER_SECONDS

    def stop() -> None:
        with turn:
            is_over.set()
            sys.unraisablehook = hook

    def report_unless_ours(event: "sys.UnraisableHookArgs") -> None:
        if event.exc_type is not OutOfTime:
            hook(event)

    hook, sys.unraisablehook = sys.unraisablehook, report_unless_ours
    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        return work()
    except SystemError as error:  # FLINT wraps what is raised in a function that it calls back
        raise (error.__cause__ if isinstance(error.__cause__, OutOfTime) else error) from None
    finally:
        try:
            stop()
        except OutOfTime:  # it came just as the work ended
            stop()
