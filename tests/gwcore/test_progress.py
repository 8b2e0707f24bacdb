import pytest

from gwcore import Cancelled, Caution, InputError, Progress
from gwcore.progress import Status


def test_a_listener_hears_each_stage_start_afresh():
    heard = []
    progress = Progress(heard.append)
    progress.stage("first", 4)
    progress.advance(3)
    progress.advance(3)
    progress.stage("second")
    expected = [("first", 0), ("first", 0.75), ("first", 1), ("second", None)]
    assert [(status.label, status.fraction) for status in heard] == expected


def test_time_left_is_estimated_only_from_enough_work(monkeypatch):
    monkeypatch.setattr("gwcore.progress.time.monotonic", lambda: 10.0)
    assert Status("", 1, 4, started=0).seconds_left == 30
    assert Status("", 1, 4, started=9.5).seconds_left is None
    assert Status("", 1, 4000, started=0).seconds_left is None


def test_a_quiet_progress_reports_nothing_but_is_cancelled_with_its_parent():
    heard = []
    progress = Progress(heard.append)
    quiet = progress.quiet()
    quiet.stage("inner", 1)
    progress.cancel()
    with pytest.raises(Cancelled):
        quiet.advance()
    assert not heard


def test_finishing_early_keeps_the_partial_result_and_does_not_cancel():
    progress = Progress()
    progress.offer((1, 2))
    progress.finish_early()
    progress.check()
    assert (progress.finishing, progress.partial) == (True, (1, 2))


def test_cancelling_is_not_mistaken_for_bad_input():
    assert issubclass(InputError, ValueError)
    assert not issubclass(Cancelled, ValueError)
    assert f"{Caution('code', 'Take care.')}" == "Take care."
