"""The settings that belong to the whole process, lent to one public call at a time.

FLINT's precision and series length, mpmath's precision (which SymPy changes whenever it compares numbers) and
Python's limits on recursion and on printing integers are shared by all threads. So calls take turns.
"""

import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

from .limits import MAX_DEPTH, too_deep

_STACK_FRAMES = 60 * MAX_DEPTH

P = ParamSpec("P")
R = TypeVar("R")

_turn = threading.RLock()


def _renew_lock() -> None:
    """A forked child has none of the other threads, one of which may have held the lock."""
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def exclusively() -> Iterator[None]:
    """Keep other threads out of the package during the block."""
    with _turn:
        yield


@contextmanager
def without_collection() -> Iterator[None]:
    """For work that makes many objects and no cycles, which Python's collector would search again and again."""
    with _turn:
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_enabled:
                gc.enable()


def guarded(function: Callable[P, R]) -> Callable[P, R]:
    """Give a public function its turn, the stack that MAX_DEPTH needs, and Python's printing of long integers."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        with _turn:
            frames, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
            sys.setrecursionlimit(max(frames, _STACK_FRAMES))
            sys.set_int_max_str_digits(0)
            try:
                return function(*args, **kwargs)
            except RecursionError:
                raise too_deep() from None
            finally:
                sys.setrecursionlimit(frames)
                sys.set_int_max_str_digits(digits)

    return call
