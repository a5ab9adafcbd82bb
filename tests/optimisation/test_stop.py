from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from optimisation import clock
from optimisation.stop import Stop


@pytest.fixture
def watch(monkeypatch):
    """A clock that moves only when a test adds to `seconds`."""
    watch = SimpleNamespace(seconds=0.0)
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=lambda: watch.seconds))
    monkeypatch.setattr(clock, "_pauses", clock._Pauses())
    return watch


def test_it_stops_when_the_time_is_up(watch):
    stop = Stop(10)
    watch.seconds += 4
    assert (stop(), stop.remaining, stop.spent()) == (False, 6, 0.4)
    watch.seconds += 7
    assert (stop(), stop.remaining, stop.spent()) == (True, 0, 1)


def test_it_stops_at_the_iteration_limit():
    assert [Stop(iterations=3)(iteration) for iteration in (0, 2, 3)] == [False, False, True]


def test_it_stops_when_cancelled():
    assert Stop(cancelled=lambda: True)()


def test_an_iteration_limit_alone_paces_the_search_but_time_counts_for_progress(watch):
    heard = []
    stop = Stop(10, iterations=100, progress=heard.append)
    watch.seconds += 5
    stop(20), stop(70)
    assert (stop.spent(20), heard) == (0.2, [0.5, 0.7])


def test_time_that_one_stage_saves_goes_to_the_next(watch):
    stop = Stop(10)
    assert stop.stage(0, 0.6).seconds == 6
    watch.seconds += 2
    assert stop.stage(0.6, 0.8).seconds == pytest.approx(4)  # half of the 8 s left


def test_a_stage_reports_within_its_part_of_the_bar():
    heard = []
    Stop(iterations=10, progress=heard.append).stage(0.2, 0.6)(5)
    assert heard == pytest.approx([0.4])


def test_the_clock_stands_still_until_the_outermost_pause_ends(watch):
    stop = Stop(10)
    with clock.paused():
        with clock.paused():
            watch.seconds += 20
        watch.seconds += 20
        assert stop.elapsed == 0
    watch.seconds += 1
    assert stop.elapsed == 1


def test_a_pause_holds_for_its_own_thread_only(watch):
    with clock.paused(), ThreadPoolExecutor(1) as pool:
        watch.seconds += 5
        assert (clock.now(), pool.submit(clock.now).result()) == (0, 5)
