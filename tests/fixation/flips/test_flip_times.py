import math

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import islands, ring_solution
from twins import Twins

import fixmax
from fixmax.api import arguments
from fixmax.fixation.methods.flips import runs
from fixmax.fixation.methods.flips.slow_starts import slow_starts
from fixmax.fixation.methods.flips.times import times
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream


@pytest.mark.parametrize("rule", plain.RULES)
def test_auto_times_a_ring_by_flips(rule):
    _, steps, given_fixation = ring_solution(120, 1.2, rule)
    found = fixmax.fixation_time(nx.cycle_graph(120), [0], 1.2, rule=rule)
    assert (found.method, found.notice) == ("flips", None)
    assert (found.steps, found.fixation_steps) == pytest.approx((steps, given_fixation), rel=0.1)


def test_auto_counts_plain_steps_on_a_dense_graph():
    assert fixmax.fixation_time(nx.gnp_random_graph(60, 0.6, seed=0), range(10), 1.5).method == "forward"


@pytest.mark.parametrize("rule", plain.RULES)
def test_the_wait_behind_a_weak_edge_is_counted(rule):
    network = islands(4, 3, 1e-12)
    exact, found = (fixmax.fixation_time(network, [0], 1.3, method, rule=rule) for method in ("exact", "flips"))
    assert (found.steps, found.fixation_steps) == pytest.approx((exact.steps, exact.fixation_steps), rel=0.1)
    assert found.notice is None


@pytest.mark.parametrize("r", [1e-30, 1e30])
def test_the_rate_of_steps_keeps_its_digits_at_an_extreme_bias(r, monkeypatch):
    monkeypatch.setattr(arguments, "SPARE_EVENTS", 1e5)
    network = fixmax.load(nx.path_graph(6))
    for rule in "birth-death", "fitness-at-death":
        exact, found = (fixmax.fixation_time(network, [1, 2, 3], r, way, rule=rule) for way in ("exact", "flips"))
        assert found.steps == pytest.approx(exact.steps, rel=0.1)


def test_an_unseen_slow_run_that_carries_the_mean_is_within_the_interval(monkeypatch):
    monkeypatch.setattr(arguments, "SPARE_EVENTS", 1e6)
    network = Twins((12, 2), ((1, 1e-13), (1e-13, 1))).network()
    truth = fixmax.fixation_time(network, [0], 0.2, "exact").steps
    found = fixmax.fixation_time(network, [0], 0.2, "flips")
    assert 100 * found.steps < truth < found.steps_high
    assert "could carry the mean" in found.notice


def test_slow_starts_include_each_side_of_the_weakest_cut():
    graph = nx.path_graph(12)
    nx.set_edge_attributes(graph, 1.0, "weight")
    graph.edges[2, 3]["weight"] = 1e-9
    starts = [start.tolist() for start in slow_starts(Process(fixmax.load(graph), 2))]
    assert [0, 1, 2] in starts
    assert list(range(3, 12)) in starts
    assert all(0 < len(start) < 12 for start in starts)


def test_a_near_trap_that_never_lets_go_leaves_no_high_end(monkeypatch):
    monkeypatch.setattr(runs, "longest_run", lambda process: 10**5)
    weights = nx.to_numpy_array(nx.cycle_graph(30))
    weights[:, 0] *= 1e-12
    weights[0, 0] = 1
    found = fixmax.fixation_time(fixmax.load(weights, directed=True), [15], 0.3, "flips")
    assert found.steps_high == math.inf
    assert "only lower bounds" in found.notice


def test_more_runs_are_not_promised_to_show_a_fixation_that_was_never_seen():
    effort = Effort(Stream(0), tol=math.inf, rtol=0.2, spare_events=1e5)
    (found,) = times(Process(fixmax.load(nx.cycle_graph(60)), 0.3), [np.array([0])], effort)
    assert "took over in 0 of" in found.notice
    assert "`estimate`" in found.notice
    assert "go on until" not in found.notice


def test_each_type_where_it_is_fitter_is_a_slow_start():
    graph = nx.complete_graph(30)
    process = arguments.process(graph, 0.5, "death-birth", node_bias={3: 2, 7: 2, 20: 2})
    assert [3, 7, 20] in [seeds.tolist() for seeds in slow_starts(process)]
