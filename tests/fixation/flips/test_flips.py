import math

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import (
    assert_near,
    assert_valid,
    biases,
    cycle_fp,
    digraphs,
    islands,
    moran_fp,
    plain_solution,
    random_digraph,
)
from hypothesis import given
from hypothesis import strategies as st
from twins import Twins

import fixmax
from fixmax.fixation.methods.dual import pilot
from fixmax.fixation.methods.flips import runs, sampler
from fixmax.fixation.methods.flips.slots import slots_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream

ROUGH = {"tol": 0.01, "rtol": math.inf}
# Classes of 3, 1, 2 and 2 nodes: joined with loops, alone with a loop, not joined, and joined with no loops.
WITH_TWINS = np.array([[2.0, 1, 0, 0.5], [1, 3, 1, 0], [0, 2, 0, 1], [0.1, 0, 1, 4]]).repeat([3, 1, 2, 2], 0)
WITH_TWINS = WITH_TWINS.repeat([3, 1, 2, 2], 1)
np.fill_diagonal(WITH_TWINS, [0.7, 0.7, 0.7, 3, 0, 0, 0, 0])


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(pilot, "PATIENCE", 10**5)


def two_traps():
    """Two nodes that are hardly ever replaced, and fight over a path between them."""
    weights = nx.to_numpy_array(nx.path_graph(30))
    weights[1, 0] = weights[28, 29] = 1e-12
    weights[0, 0] = weights[29, 29] = 1
    return fixmax.load(weights, directed=True)


@pytest.mark.parametrize("rule", plain.RULES)
@pytest.mark.parametrize("r", [0.7, 1, 1.6, [0.5, 0.5, 0.5, 2, 3, 3, 0.8, 0.8]])
@pytest.mark.parametrize("network", [random_digraph(8, 3), fixmax.load(WITH_TWINS, directed=True)])
def test_fp_and_the_times_are_those_of_the_plain_definition(network, r, rule):
    fp, steps, given_fixation = (values[0b1001] for values in plain_solution(network, r, rule))
    bias = {"r": 1, "node_bias": dict(enumerate(r))} if isinstance(r, list) else {"r": r}
    assert_near(fixmax.fixation_probability(network, [0, 3], method="flips", rule=rule, tol=0.005, **bias), fp)
    found = fixmax.fixation_time(network, [0, 3], method="flips", rule=rule, rtol=0.02, **bias)
    assert (found.steps, found.fixation_steps) == pytest.approx((steps, given_fixation), rel=0.04)


@given(digraphs, biases, st.sampled_from(plain.RULES))
def test_any_graph_at_any_bias(network, r, rule):
    found = fixmax.fixation_probability(network, [0], r, "flips", rule=rule, tol=0.03, rtol=math.inf)
    assert abs(found.value - plain_solution(network, r, rule)[0][1]) < 0.08


def test_a_class_of_twins_has_two_slots():
    slots = slots_of(Process(fixmax.load(WITH_TWINS, directed=True), 2))
    assert slots.members.tolist() == [3, 1, 2, 2, 0, 0, 0]


@pytest.mark.parametrize(("k", "placement"), [(1, "uniform"), (1, "temperature"), (3, "uniform"), (7, "uniform")])
def test_random_seeds_on_counts(k, placement):
    network = fixmax.load(WITH_TWINS, directed=True)
    options = {"rule": "moran", "placement": placement}
    truth = fixmax.random_fixation_probability(network, k, 0.8, "exact", **options).value
    assert_near(fixmax.random_fixation_probability(network, k, 0.8, "flips", tol=0.004, **options), truth)


def test_the_work_does_not_depend_on_how_weak_the_edges_are():
    def events(weight):
        process = Process(islands(10, 3, weight), 1.2)
        return runs.timed(process, np.arange(10), 2000, 0.0, Effort(Stream(0)))[1]

    assert events(1e-13) == pytest.approx(events(1e-4), rel=0.1)


@pytest.mark.parametrize("rule", plain.RULES)
def test_a_weak_edge_does_not_drown_in_rounding(rule):
    twins = Twins((6, 4), ((1, 1e-13), (3e-13, 1)), rule)
    found = fixmax.fixation_probability(twins.network(), range(6), 1.1, "flips", rule=rule, tol=0.005)
    assert_near(found, twins.fp(1.1)[6, 0])


@pytest.mark.parametrize(("rule", "truth"), [("death-birth", cycle_fp(300, 1.3)), ("moran", moran_fp(300, 1, 1.3))])
def test_two_stages_on_a_ring_on_any_threads(rule, truth):
    one, two = (
        fixmax.fixation_probability(nx.cycle_graph(300), [0], 1.3, "flips", rule=rule, threads=threads, tol=0.005)
        for threads in (1, 2)
    )
    assert (one, one.notice) == (two, None)
    assert_near(one, truth)


@pytest.mark.parametrize("r", [0.95, 1.3])
def test_auto_takes_flips_where_chains_do_not_mix(impatient, r):
    found = fixmax.fixation_probability(islands(9, 3, 1e-9), range(9), r, **ROUGH)
    assert (found.method, found.notice) == ("flips", None)


def test_auto_keeps_to_chains_where_they_are_cheap():
    assert fixmax.fixation_probability(nx.barabasi_albert_graph(60, 3, seed=0), [0], 1.1).method == "dual"


def test_auto_takes_flips_where_chains_mix_but_slowly():
    network = islands(15, 2, 3e-4)
    assert pilot.mixing_of(Process(network, 1.1), Effort(Stream(0))).mixed
    assert fixmax.random_fixation_probability(network, 1, 1.1).method == "flips"


def test_every_node_and_amplification_on_islands(impatient):
    network = islands(9, 3, 1e-9)
    table = fixmax.node_probabilities(network, 1.3, **ROUGH)
    assert (table["high"] - table["low"]).max() <= 0.02
    row = fixmax.amplification(network, 1.3, **ROUGH).iloc[0]
    assert row["high"] - row["low"] <= 0.02
    assert row["fp"] == pytest.approx(table["fp"].mean(), abs=0.02)


def test_twins_share_their_runs():
    table = fixmax.node_probabilities(nx.star_graph(30), 1.5, "flips", **ROUGH)
    assert table["fp"].nunique() == 2


def test_select_on_islands_has_a_narrow_score_that_no_heuristic_beats(impatient):
    network = islands(9, 3, 1e-9)
    found = fixmax.select_seeds(network, 2, 1.3, tol=0.004)
    assert (found.estimate.method, found.estimate.notice) == ("flips", None)
    rival = fixmax.select_seeds(network, 2, 1.3, "degree", tol=0.004)
    assert found.estimate.high >= rival.estimate.low


def test_runs_that_never_end_widen_the_interval_and_say_so(monkeypatch):
    monkeypatch.setattr(sampler, "longest_run", lambda process: 10**5)
    found = fixmax.fixation_probability(two_traps(), [0], 1.01, "flips")
    assert found.low <= fixmax.fixation_probability(two_traps(), [0], 1).value
    assert found.high > 0.95
    assert "neither died out nor took over" in found.notice


def test_a_costly_case_is_given_up_or_stopped(impatient, monkeypatch):
    process = Process(islands(9, 3, 1e-9), 1.3)
    with pytest.raises(TooCostly):
        sampler.estimates(process, [np.array([0])], Effort(Stream(0)), allowance=1e5)
    monkeypatch.setattr(sampler, "HOPELESS_EVENTS", 2.5e6)
    found = fixmax.fixation_probability(process.network, [0], 1.3)
    assert "--method flips" in found.notice


def test_a_time_limit_leaves_a_valid_interval():
    found = fixmax.fixation_probability(nx.cycle_graph(20000), [0], 1.1, "flips", max_seconds=0.3)
    assert_valid(found, cycle_fp(20000, 1.1))
    assert "time limit" in found.notice


def test_too_faint_an_edge_is_refused_by_name():
    with pytest.raises(fixmax.InputError, match="'flips' needs each edge to carry at least 1e-15"):
        fixmax.fixation_probability(islands(9, 3, 1e-17), [0], 1.1, "flips")
