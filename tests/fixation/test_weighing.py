"""The loop that tries samplers in turn, on stand-ins for them."""

import pytest

from fixmax import Estimate
from fixmax.fixation.choice.weighing import Turn, weigh
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream

EFFORT = Effort(Stream(0), tol=0.01)


def giving(method, reach):
    notice = "It is wide." if reach > EFFORT.tol else None
    return lambda *_, **__: [Estimate(0.5, 0.5 - reach, 0.5 + reach, method, notice)]


@pytest.mark.parametrize(
    ("turn", "first", "last", "winner"),
    [
        (Turn(), 0.1, 0.005, "first"),
        (Turn(is_final=False), 0.008, 0.005, "first"),
        (Turn(is_final=False), 0.1, 0.005, "last"),
        (Turn(is_final=False), 0.1, 0.2, "first"),
    ],
)
def test_a_later_sampler_tries_only_where_a_turn_that_is_not_final_fell_short(turn, first, last, winner):
    (found,) = weigh([(giving("first", first), lambda *_: [turn])], giving("last", last), None, [0], EFFORT)
    assert found.method == winner


@pytest.mark.parametrize(("least_events", "turns_taken"), [(50, [10, 100]), (500, [10])])
def test_a_turn_is_skipped_if_the_one_before_showed_it_to_be_too_short(least_events, turns_taken):
    streams = {}

    def costly(process, starts, effort, allowance):
        streams[allowance] = effort.stream
        raise TooCostly(least_events=least_events)

    (found,) = weigh([(costly, lambda *_: [Turn(10), Turn(100)])], giving("last", 0.005), None, [0], EFFORT)
    assert (found.method, list(streams)) == ("last", turns_taken)
    assert len(set(streams.values())) == len(streams)
