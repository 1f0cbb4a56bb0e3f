"""Running one job per file on all cores."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from lci.errors import LciError
from lci.progress import is_command

_MOST_WORKERS = 61  # Windows allows no more
_Job = TypeVar("_Job")
_Outcome = TypeVar("_Outcome")


def on_all_cores(
    work: Callable[[_Job], _Outcome], jobs: Sequence[_Job], *, per_worker: int, most: int = _MOST_WORKERS
) -> Iterator[_Outcome]:
    """`work` for each job, in order. A worker is worth starting for `per_worker` jobs."""
    workers = min(workers_for(len(jobs), per_worker), most)
    if workers < 2:
        yield from map(work, jobs)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(workers, get_context("spawn"), _serve_parent_only)
    try:
        with _ctrl_c_held():
            outcomes = pool.map(work, jobs, chunksize=max(1, per_worker // 8))
        yield from outcomes
    except BrokenProcessPool:
        raise LciError("a worker was stopped, perhaps for lack of memory. Run the command again.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def workers_for(jobs: int, per_worker: int) -> int:
    """Only a command has any: a worker starts by importing the main script, which may be a user's."""
    return min(_cores(), jobs // per_worker) if is_command() else 0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Ctrl-C waits until the block ends. Workers inherit that, so it cannot break their start."""
    if sys.platform == "win32":
        yield
        return
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _serve_parent_only() -> None:
    """Leave Ctrl-C to the parent, and do not outlive a parent that is killed."""
    from multiprocessing import parent_process

    def leave_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
