"""Progress bars. They show only for a command on a terminal: the Python functions print nothing."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
_IS_COMMAND = ContextVar("is_command", default=False)


@contextmanager
def as_command() -> Iterator[None]:
    token = _IS_COMMAND.set(True)
    try:
        yield
    finally:
        _IS_COMMAND.reset(token)


def is_command() -> bool:
    return _IS_COMMAND.get()


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """A function that advances a bar by so many steps."""
    if not (is_command() and sys.stderr.isatty()):
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=total)
        yield lambda steps: bar.advance(task, steps)


def counted(description: str, total: int, items: Iterable[_Item]) -> Iterator[_Item]:
    """The items, with a bar that advances by one for each."""
    with progress(description, total) as advance:
        for item in items:
            yield item
            advance(1)
