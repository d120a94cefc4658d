"""Compiling counts against no time limit. The system's clock is a fake one, which moves only when a test moves it."""

import multiprocessing
import threading
import time
from types import SimpleNamespace

import pytest
from numba.core.errors import TypingError

from fixmax.api import arguments
from fixmax.runtime import clock, compiled
from fixmax.runtime import time_limit as time_limits


@pytest.fixture
def system(monkeypatch):
    fake = SimpleNamespace(seconds=time.monotonic())
    monkeypatch.setattr(time, "monotonic", lambda: fake.seconds)
    monkeypatch.setattr(clock, "_state", clock._state)  # the fake pauses end with the test
    return fake


@pytest.fixture
def slow_kernel(system, monkeypatch):
    """Makes a kernel that takes a minute to compile, and calls ``meanwhile`` at the end of it."""

    def make(function, meanwhile=lambda: None):
        def compile_slowly():
            system.seconds += 60
            meanwhile()

        monkeypatch.setattr(compiled, "_say_compiling_once", compile_slowly)
        monkeypatch.setattr(compiled, "_folder_for", lambda *_: None)
        return compiled.kernel(function)

    return make


def limit_of(seconds):
    return arguments.effort(0.01, None, 0, 2, seconds).time_limit


def test_shares_from_before_and_during_compiling_keep_their_time(system, slow_kernel):
    whole = limit_of(8)
    made = [whole, whole.share(1 / 2)]
    assert slow_kernel(lambda x: x + 1, lambda: made.append(whole.share(1 / 4)))(1) == 2
    made.append(limit_of(6))
    ended = []
    for _ in range(5):
        system.seconds += 1.9
        ended.append([bool(time_limit.ended()) for time_limit in made])
    assert [sum(column) for column in zip(*ended, strict=True)] == [1, 3, 4, 2]


def test_the_clock_stands_still_for_all_while_a_worker_compiles(slow_kernel):
    time_limit = limit_of(5)
    seen = []

    def look_from_another_thread():
        onlooker = threading.Thread(target=lambda: seen.append(time_limit.ended()))
        onlooker.start()
        onlooker.join()

    add_one = slow_kernel(lambda x: x + 1, look_from_another_thread)
    assert time_limit.run(lambda item, _: add_one(item), range(4), "adding") == [1, 2, 3, 4]
    assert seen == [None]
    assert time_limit.ended() is None


def test_the_clock_goes_on_after_compiling_fails(system, slow_kernel):
    time_limit = limit_of(5)
    with pytest.raises(TypingError):
        slow_kernel(lambda x: x.nothing)(1)
    assert time_limit.ended() is None
    system.seconds += 6
    assert time_limit.ended()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_the_clock_runs_in_a_child_that_was_forked_during_a_pause(system):
    def wait_for_the_limit():
        time_limit = limit_of(5)
        system.seconds += 6
        assert time_limit.ended()

    child = multiprocessing.get_context("fork").Process(target=wait_for_the_limit)
    with clock.paused():
        child.start()
    child.join()
    assert child.exitcode == 0


def test_a_brief_share_is_looked_at_when_it_ends(system, monkeypatch):
    timeouts = []
    real_wait = time_limits.wait
    monkeypatch.setattr(time_limits, "wait", lambda workers, timeout: timeouts.append(timeout) or real_wait(workers))
    limit_of(0.004).run(lambda item, _: item, [1], "nothing")
    assert timeouts == [pytest.approx(0.004, abs=1e-6)]
