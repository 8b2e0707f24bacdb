import itertools
import threading

import pytest

from gwcore import Cancelled, InputError, Progress, limit_threads
from gwcore.threads import in_blocks, in_parallel


@pytest.mark.parametrize("threads", [1, 4])
def test_blocks_come_in_order_and_advance_the_progress(threads):
    limit_threads(threads)
    progress = Progress()
    assert list(in_blocks(lambda rows: (rows.start, rows.stop), 10, 4, progress)) == [(0, 4), (4, 8), (8, 10)]
    assert progress.status.done == 10


def test_results_keep_their_order_when_later_work_ends_first():
    limit_threads(2)
    second_done = threading.Event()

    def work(item):
        return second_done.wait(30) if item == 0 else second_done.set()

    assert list(in_parallel(work, range(2), Progress())) == [True, None]


def test_nested_work_stays_on_its_thread():
    limit_threads(3)

    def nested(_):
        return set(in_parallel(lambda _: threading.get_ident(), range(5), Progress())) == {threading.get_ident()}

    assert all(in_parallel(nested, range(4), Progress()))


@pytest.mark.parametrize("error", [Cancelled, ZeroDivisionError])
def test_cancelling_or_a_fault_stops_endless_work_and_its_threads(error):
    limit_threads(3)
    progress, before = Progress(), threading.active_count()
    work = (lambda item: item == 20 and progress.cancel()) if error is Cancelled else (lambda item: 1 / (item - 20))
    with pytest.raises(error):
        list(in_parallel(work, itertools.count(), progress))
    assert threading.active_count() == before


def test_no_threads_is_refused():
    with pytest.raises(InputError, match="at least 1"):
        limit_threads(0)
