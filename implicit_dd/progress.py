"""Long loops report here, so that a front end can show how far they are."""

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)


def report(task: str, share: float) -> None:
    """Tell the listener, if there is one, that `share` of `task` is done."""
    if tell := listener.get():
        tell(task, share)


def tracked(items: Collection[T], task: str) -> Iterator[T]:
    """The items, with a report before each."""
    for done, item in enumerate(items):
        report(task, done / len(items))
        yield item
