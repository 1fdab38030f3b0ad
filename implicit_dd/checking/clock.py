"""A time limit on judging one formula."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


class OutOfTime(BaseException):
    """Not an `Exception`, so that no handler inside SymPy can swallow it."""


def check_time() -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTime


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise `OutOfTime` in the block after so long: by an alarm where one is free, and always at `check_time`."""

    def ring(*_: object) -> None:
        if is_running:
            raise OutOfTime

    is_running = True
    has_alarm = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    has_alarm = has_alarm and signal.getitimer(signal.ITIMER_VIRTUAL)[0] == 0
    token = _deadline.set(time.monotonic() + seconds)
    if has_alarm:
        before = signal.signal(signal.SIGVTALRM, ring)
        signal.setitimer(
            signal.ITIMER_VIRTUAL, min(seconds, 1e7), 0.1
        )  # again, as Python drops what a finalizer raises
    try:
        yield
    finally:
        is_running = False
        if has_alarm:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, before)
        _deadline.reset(token)
