import math

import networkx as nx
import numpy as np
import pytest
from graphs import digraphs, plain_solution, random_digraph
from hypothesis import given
from hypothesis import strategies as st
from verification import coverage

import fixmax
from fixmax.api import arguments
from fixmax.fixation.methods.dual import pilot
from fixmax.fixation.methods.forward.runs import EXTINCT, FIXED
from fixmax.fixation.methods.forward.traces import sample_traces
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.intervals import Interval
from fixmax.fixation.shared.means import Sums, written
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream


@given(digraphs, st.sampled_from([0.5, 1, 3]))
def test_exact_times_are_the_plain_definition(network, r):
    _, steps, given_fixation = plain_solution(network, r)
    found = fixmax.fixation_time(network, [1], r)
    assert (found.steps, found.fixation_steps) == pytest.approx((steps[2], given_fixation[2]))


@pytest.mark.parametrize("r", [0.7, 1, 2])
def test_sampled_times_are_within_five_percent_on_any_threads(r):
    network = random_digraph(7, 1)
    _, steps, given_fixation = plain_solution(network, r)
    one, two = (fixmax.fixation_time(network, [0, 2], r, "forward", threads=threads) for threads in (1, 2))
    assert (one, one.notice) == (two, None)
    assert abs(one.steps - steps[5]) < one.steps_high - one.steps_low <= 0.1 * one.steps
    width = one.fixation_steps_high - one.fixation_steps_low
    assert abs(one.fixation_steps - given_fixation[5]) < width <= 0.1 * one.fixation_steps


def test_runs_that_are_cut_short_count_and_are_announced(monkeypatch):
    monkeypatch.setattr(pilot, "PATIENCE", 2 * 10**5)
    graph, _ = coverage.weak_edge(1e-12)
    found = fixmax.fixation_time(graph, range(6), 2, "forward")
    assert found.steps_low > 2e5
    assert found.steps_high == math.inf
    assert "64 were cut short" in found.notice


def test_a_cut_run_raises_the_high_end():
    sums = Sums.of(np.arange(100))
    assert sums.mean(500, cut_short=10).high == pytest.approx(sums.mean(500).high + 50)


def test_where_fixation_is_never_seen_its_time_is_unknown(monkeypatch):
    monkeypatch.setattr(arguments, "SPARE_EVENTS", 1e5)
    found = fixmax.fixation_time(nx.complete_graph(40), [0], 0.5, "forward")
    assert math.isnan(found.fixation_steps)
    assert found.steps_high < 1.06 * found.steps
    assert "took over in 0 of" in found.notice
    assert str(found).endswith("unknown")


def test_no_seeds_and_all_seeds():
    none, every = (fixmax.fixation_time(nx.path_graph(30), seeds, 2) for seeds in ([], range(30)))
    assert (none.steps, math.isnan(none.fixation_steps), every.steps, every.fixation_steps) == (0, True, 0, 0)


@pytest.mark.parametrize("r", [0.9, 1.5])
def test_a_drawn_run_starts_at_the_seeds_and_ends_as_it_is_labelled(r):
    traces = sample_traces(Process(fixmax.load(nx.cycle_graph(10)), r), np.arange(3), Effort(Stream(0)))
    for outcome, end in (FIXED, 1), (EXTINCT, 0):
        assert [(shares[0], shares[-1]) for _, shares in traces.shown[outcome]] == [pytest.approx((0.3, end))] * 15
        assert all(0 < shares[-2] < 1 for _, shares in traces.shown[outcome])


@pytest.mark.parametrize(("error", "text"), [(1e-9, "0.499999 (exact)"), (8e-7, "0.5 (exact)")])
def test_an_exact_mean_drops_a_last_digit_that_is_in_doubt(error, text):
    assert written(Interval(0.4999994, 0.4999994 - error, 0.4999994 + error), "exact") == text
