import itertools

import networkx as nx
import numpy as np
import pytest
from graphs import digraphs, random_digraph
from hypothesis import given
from scipy import sparse

import fixmax
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.neutral import directed
from fixmax.fixation.model.neutral.iteration import Iteration
from fixmax.fixation.model.neutral.reduction import Reduction
from fixmax.fixation.model.process import Process
from fixmax.runtime.time_limit import TimeLimit

NO_TIME = 1e-9


def finish(work):
    try:
        while True:
            next(work)
    except StopIteration as finished:
        return finished.value


def by_reduction(walk):
    reduction = Reduction(walk, heavy_node=3)
    finish(reduction.shrink())
    law = finish(reduction.law())
    return law / law.sum()


def balanced_clusters(size, bridge, cycles=3):
    """Two clusters made of weighted cycles. As much weight enters a node as leaves it, so π follows that weight."""
    rng, graph = np.random.default_rng(0), nx.DiGraph()
    graph.add_nodes_from(range(2 * size))
    tours = [(first + rng.permutation(size), rng.uniform(1, 9)) for first in (0, size) for _ in range(cycles)]
    for tour, weight in [*tours, (np.array([0, size]), bridge)]:
        for source, target in zip(tour.tolist(), np.roll(tour, 1).tolist(), strict=True):
            graph.add_edge(source, target, weight=weight + graph.get_edge_data(source, target, {"weight": 0})["weight"])
    strength = np.array([weight for _, weight in graph.in_degree(weight="weight")])
    return fixmax.load(graph), strength / strength.sum()


@given(digraphs)
def test_the_neutral_law_is_the_table_at_one(network):
    singles = fixation_table(Process(network, 1)).values[1 << np.arange(network.n)]
    assert Process(network, 1).pi == pytest.approx(singles, rel=1e-10)


def test_the_large_graph_solvers_for_the_neutral_law():
    network = random_digraph(60, 0, density=0.1)
    iteration = Iteration(network.transition)
    assert finish(iteration.settles_at_all())
    for law in iteration.law / iteration.law.sum(), by_reduction(network.transition):
        assert law == pytest.approx(Process(network, 1).pi, abs=1e-11)


def test_iteration_notices_a_near_trap_and_reduction_solves_it():
    graph = nx.DiGraph(nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5)))
    graph.add_weighted_edges_from([(0, 5, 1e-9), (5, 0, 3e-9)])
    walk = fixmax.load(graph).transition
    assert not finish(Iteration(walk).settles_soon())
    assert not finish(Iteration(walk).settles_at_all())
    assert by_reduction(walk)[:5].sum() == pytest.approx(0.25, abs=1e-9)


@pytest.mark.parametrize(("size", "bridge"), [(600, 1e-7), (1550, 1e-7), (1550, 1e-30)])
def test_a_weak_bridge_costs_no_digits(size, bridge):
    network, truth = balanced_clusters(size, bridge)
    assert Process(network, 1).pi == pytest.approx(truth, rel=1e-11, abs=0)


def test_a_long_directed_ring_is_uniform():
    ring = nx.cycle_graph(4000, nx.DiGraph)
    assert fixmax.fixation_probability(ring, range(1000), 1).value == pytest.approx(0.25, abs=1e-9)


def test_a_long_drift_does_not_overflow():
    # The walk moves up a path with chance 0.9, so π falls ninefold with each step down from the top.
    n = 4000
    walk = sparse.diags([np.full(n - 1, 0.1), np.r_[0.1, np.zeros(n - 2), 0.9], np.full(n - 1, 0.9)], [-1, 0, 1])
    law = finish(directed.solve(sparse.csr_array(walk)))
    assert (law / law.sum())[::-1][:200] == pytest.approx(8 / 9 * 9.0 ** -np.arange(200), rel=1e-11, abs=0)


@pytest.mark.parametrize("size", [600, 1550])
def test_paused_work_goes_on_to_the_same_bits(size, monkeypatch):
    whole = Process(balanced_clusters(size, 1e-3)[0], 1).pi
    network, looks = balanced_clusters(size, 1e-3)[0], itertools.cycle([None] * 9 + ["Interrupted"])
    monkeypatch.setattr(TimeLimit, "ended", lambda _: next(looks))
    finished = [Process(network, 1).drift.solved_within(TimeLimit()) for _ in range(100)]
    assert not finished[0]
    assert finished[-1]
    assert np.array_equal(Process(network, 1).pi, whole)


@pytest.mark.parametrize(("r", "method"), [(1, "auto"), (1, "exact"), (0.9, "auto"), (1.5, "dual")])
def test_without_time_for_the_law_an_estimate_claims_nothing(r, method):
    found = fixmax.fixation_probability(nx.cycle_graph(4000, nx.DiGraph), [0], r, method, max_seconds=NO_TIME)
    assert (found.low, found.high) == (0, 1)
    assert "time limit" in found.notice
    assert "between" in str(found)


@pytest.mark.parametrize(("r", "strategy"), [(1, "neutral"), (1, "exhaustive"), (1.5, "refined"), (0.9, "greedy")])
def test_without_time_for_the_law_seeds_come_with_no_bound(r, strategy, caplog):
    graph = nx.cycle_graph(4000, nx.DiGraph)
    graph.add_edges_from((7, node) for node in range(100, 200))
    chosen = fixmax.select_seeds(graph, 1, r, strategy, max_seconds=NO_TIME)
    assert (chosen.seeds, chosen.upper_bound) == ([7], None)
    assert "copied most often" in caplog.text


def test_who_does_not_need_the_law_does_not_wait_for_it(monkeypatch):
    monkeypatch.setattr(directed, "solve", lambda _: pytest.fail("π was computed"))
    ring = fixmax.load(nx.cycle_graph(4000, nx.DiGraph))
    for strategy in "degree", "random":
        fixmax.choose_seeds(ring, 2, 1.5, strategy)
    with pytest.raises(fixmax.InputError, match="up to 24 nodes"):
        fixmax.choose_seeds(ring, 2, 1.5, "exhaustive")
    with pytest.raises(fixmax.InputError, match="up to 24 nodes"):
        fixmax.fixation_probability(ring, [0], 1.5, "exact")


def core_with_a_tail(core, tail):
    """Each tail node copies its inner neighbour nine times in ten. Also gives π along the tail, over its first."""
    graph = nx.DiGraph(nx.random_regular_graph(12, core, seed=0))
    for node in range(core, core + tail):
        graph.add_weighted_edges_from([(node - 1, node, 9), (node, node - 1, 1)])
    return fixmax.load(graph), np.r_[9.0 ** -np.arange(tail - 1), 9.0 ** (2 - tail) / 10]


@pytest.mark.parametrize("by_iteration", [False, True])
def test_the_end_of_a_tail_is_right_in_relative_terms(by_iteration, monkeypatch):
    monkeypatch.setattr(directed, "_QUICK_CORE", 0 if by_iteration else 5000)
    network, along_the_tail = core_with_a_tail(3000, 60)
    # The core is regular, and the walk crosses each link of the tail equally often both ways.
    weights = np.r_[np.full(2999, 12), 13, 10 / 9 * along_the_tail]
    truth = (weights / weights.sum())[list(network.labels)]
    assert Process(network, 1).pi == pytest.approx(truth, rel=1e-9, abs=0)


def test_a_tiny_neutral_value_is_the_ceiling_of_an_interval_below_one():
    network, _ = core_with_a_tail(20, 30)
    at_one = fixmax.fixation_probability(network, [49], 1).value
    assert 0 < fixmax.fixation_probability(network, [49], 0.9, "dual", tol=0.1, rtol=np.inf).high == at_one < 1e-29


@pytest.mark.parametrize(("network", "r"), [(core_with_a_tail(20, 400)[0], 1), (fixmax.load(nx.path_graph(9)), 1e-90)])
def test_a_value_too_small_for_a_double_is_not_called_zero(network, r):
    found = fixmax.fixation_probability(network, [network.n - 1], r, "exact")
    assert (found.low, found.high, str(found)) == (0, 1e-280, "fp < 1e-280 (exact bound)")


@pytest.mark.parametrize(("down", "up"), [(400, 250), (335, 250), (400, 400)])
def test_what_lies_behind_a_stretch_too_small_for_a_double_is_refused(down, up):
    graph = nx.DiGraph()
    for node in range(down + up):
        inwards, outwards = (9, 1) if node < down else (1, 9)
        graph.add_weighted_edges_from([(node, node + 1, inwards), (node + 1, node, outwards)])
    with pytest.raises(fixmax.ConvergenceError, match="too small for a floating-point number"):
        fixmax.fixation_probability(graph, [down + up], 1)
