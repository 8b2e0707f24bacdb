"""Runs compiled kernels block by block on a thread pool.

The blocks never depend on the number of threads, and results come back in order, so neither do the numbers.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from gwcore.errors import InputError
from gwcore.progress import Progress
from gwcore.translation import _

Item = TypeVar("Item")
Value = TypeVar("Value")

# Work is queued only this far ahead of its consumer, which bounds the memory of finished blocks.
_QUEUED_PER_THREAD = 4

_limit: int | None = None
_this_thread = threading.local()


def limit_threads(count: int | None) -> None:
    """Use at most `count` threads from now on; None means one per core."""
    global _limit
    if count is not None and count < 1:
        raise InputError(_("The number of threads must be at least 1, not {count}.").format(count=count))
    _limit = count


def thread_count() -> int:
    if _limit is not None:
        return _limit
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def in_parallel(work: Callable[[Item], Value], items: Iterable[Item], progress: Progress) -> Iterator[Value]:
    """Yield `work(item)` for each item, in order. A call from inside such work stays on its own thread."""

    def checked(item: Item) -> Value:
        progress.check()
        return work(item)

    threads = thread_count()
    if threads == 1 or getattr(_this_thread, "is_worker", False):
        yield from map(checked, items)
        return
    pool = ThreadPoolExecutor(threads, "topoi", initializer=lambda: setattr(_this_thread, "is_worker", True))
    queued: deque[Future[Value]] = deque()
    try:
        for item in items:
            queued.append(pool.submit(checked, item))
            if len(queued) >= threads * _QUEUED_PER_THREAD:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()
    except KeyboardInterrupt:
        progress.cancel()  # or the wait below would last as long as the work in hand
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def in_blocks(work: Callable[[slice], Value], count: int, size: int, progress: Progress) -> Iterator[Value]:
    """Yield `work(rows)` for consecutive slices of `count` rows, advancing `progress` by one unit a row."""

    def counted(rows: slice) -> Value:
        value = work(rows)
        progress.advance(rows.stop - rows.start)
        return value

    return in_parallel(counted, (slice(start, min(start + size, count)) for start in range(0, count, size)), progress)
