"""Cooperation and the slope by node, against the derivative of a dense solve of the plain definition."""

import math

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import islands, random_digraph
from hypothesis import given
from hypothesis import strategies as st

import fixmax
from fixmax.api import arguments
from fixmax.fixation.questions.slope import differences, pairs, slope_of
from fixmax.fixation.questions.slope.by_node import node_slopes_of
from fixmax.fixation.questions.slope.games import cooperation_of
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream

EFFORT = Effort(Stream(0))
STEP = 1e-20j  # the imaginary part of fp then gives its derivative, with no difference taken
STARTS = ["uniform", "temperature", [1], [0, 2]]


def setting(graph, start, rule):
    process = arguments.process(graph, 1, rule)
    is_random = isinstance(start, str)
    return process, arguments.random_seeds(process, 1, start) if is_random else np.array(start, np.int64)


def game(graph, start="uniform", rule="death-birth", payoffs="averaged"):
    return cooperation_of(*setting(graph, start, rule), payoffs, EFFORT)


def plain_derivative(network, start, rule, step_chances):
    n = network.n
    steps = np.zeros((2**n, 2**n), complex)
    for state in range(2**n):
        is_mutant = state >> np.arange(n) & 1
        for (parent, node), chance in step_chances(is_mutant).items():
            steps[state, state | 1 << node if is_mutant[parent] else state & ~(1 << node)] += chance
    fp = np.r_[0, np.linalg.solve(np.eye(2**n - 2) - steps[1:-1, 1:-1], steps[1:-1, -1]), 1]
    derivatives = fp.imag / STEP.imag
    if not isinstance(start, str):
        return derivatives[sum(1 << node for node in start)]
    replaced = np.zeros(n)
    for (_, node), chance in plain.step_chances(network, set(), 1, rule).items():
        replaced[node] += chance
    return np.average(derivatives[1 << np.arange(n)], weights=replaced if start == "temperature" else None)


def plain_game(network, start, rule, payoffs, b, c):
    weights = network.in_weights.toarray()
    partners = weights / weights.sum(axis=1, keepdims=True) if payoffs == "averaged" else weights

    def step_chances(is_mutant):
        fitness = 1 + STEP * (b * partners @ is_mutant - c * partners.sum(axis=1) * is_mutant)
        if rule != "death-birth":  # a bias for each node is then a fitness, if all nodes count as mutants
            return plain.step_chances(network, set(range(network.n)), fitness, rule)
        bids = weights * fitness
        return {(v, u): bids[u, v] / bids[u].sum() / network.n for u, v in zip(*weights.nonzero(), strict=True)}

    return plain_derivative(network, start, rule, step_chances)


def plain_node_slope(network, start, rule, node):
    biases = 1 + STEP * (np.arange(network.n) == node)
    return plain_derivative(
        network,
        start,
        rule,
        lambda is_mutant: plain.step_chances(network, set(np.flatnonzero(is_mutant)), biases, rule),
    )


def one_root():
    weights = np.zeros((6, 6))
    weights[:4, :4] = random_digraph(4, 1, density=0.6).in_weights.toarray()
    weights[0, 4] = weights[2, 5] = weights[4, 5] = weights[5, 4] = 1.5
    return fixmax.load(weights, directed=True, whole_graph=True)


@pytest.fixture(params=["elimination", "iteration", "eigenvectors"])
def solver(request, monkeypatch):
    if request.param != "elimination":
        monkeypatch.setattr(differences, "_QUICK_STATES", 0)
        monkeypatch.setattr(differences, "_DIRECT_STATES", 0)
    if request.param == "eigenvectors":
        monkeypatch.setattr(pairs, "_iterative_corrections", pairs._spectral_corrections)


@pytest.mark.parametrize("rule", plain.RULES)
@pytest.mark.parametrize("network", [random_digraph(5, 3, density=0.5), one_root()])
def test_both_are_derivatives_of_the_plain_definition_within_their_bounds(network, rule, solver):
    for start, payoffs in zip(STARTS * 2, ["averaged"] * 4 + ["accumulated"] * 4, strict=True):
        found = game(network, start, rule, payoffs)
        benefit = plain_game(network, start, rule, payoffs, 1, 0)
        cost = -plain_game(network, start, rule, payoffs, 0, 1)
        assert (found.benefit, found.cost) == pytest.approx((benefit, cost), rel=2e-6)
        assert found.critical_ratio_low <= cost / benefit <= found.critical_ratio_high
        assert found.verdict == ("cooperation" if benefit > 0 else "spite")
    for start in STARTS[1:3]:
        _, lows, highs = node_slopes_of(*setting(network, start, rule), EFFORT)
        truths = np.array([plain_node_slope(network, start, rule, node) for node in range(network.n)])
        assert np.all((lows - 1e-14 <= truths) & (truths <= highs + 1e-14))
        assert (highs - lows).sum() < 3e-6 * truths.sum()


@given(st.integers(3, 5), st.integers(0, 10**6), st.sampled_from(plain.RULES), st.sampled_from(STARTS))
def test_any_weighted_digraph(n, seed, rule, start):
    network = random_digraph(n, seed, density=0.5)
    found = game(network, start, rule, "accumulated")
    truth = plain_game(network, start, rule, "accumulated", 3, 1)
    assert 3 * found.benefit - found.cost == pytest.approx(truth, rel=1e-7, abs=1e-10)
    slopes, _, _ = node_slopes_of(*setting(network, start, rule), EFFORT)
    assert slopes[1] == pytest.approx(plain_node_slope(network, start, rule, 1), rel=1e-7, abs=1e-12)


@pytest.mark.parametrize("rule", plain.RULES)
@pytest.mark.parametrize("start", STARTS)
def test_the_shares_sum_to_the_slope(start, rule):
    process, seeds = setting(random_digraph(150, 1, density=0.03), start, rule)
    slopes, _, _ = node_slopes_of(process, seeds, EFFORT)
    assert slopes.sum() == pytest.approx(slope_of(process, seeds, "exact", EFFORT).slope, rel=1e-4)


@pytest.mark.parametrize(
    "graph",
    [
        nx.petersen_graph(),
        nx.cycle_graph(10),
        nx.complete_graph(12),
        nx.cycle_graph(90),
        nx.random_regular_graph(5, 200, 0),
    ],
)
def test_regular_graphs(graph):
    n = len(graph)
    ratio = (n - 2) / (n / graph.degree(0) - 2)
    found = game(graph)
    assert (found.critical_ratio, found.structure_coefficient) == pytest.approx(
        (ratio, (ratio + 1) / (ratio - 1)), 3e-6
    )
    moran = game(graph, rule="birth-death")
    assert (moran.critical_ratio, moran.verdict) == (pytest.approx(1 - n, rel=3e-6), "spite")


@pytest.mark.parametrize("graph", [nx.star_graph(9), nx.star_graph(200), nx.complete_bipartite_graph(20, 20)])
def test_no_benefit_is_never_a_huge_ratio(graph):
    found = game(graph)
    assert (found.benefit, found.critical_ratio, found.structure_coefficient) == (0, math.inf, 1)
    assert (found.verdict, found.critical_ratio_low, found.critical_ratio_high) == ("neither", -math.inf, math.inf)
    assert max(-found.benefit_low, found.benefit_high) < 1e-8 * found.cost_low
    assert "critical ratio: infinite" in str(found)


def test_the_karate_club():
    club = fixmax.load(nx.karate_club_graph(), weight=None)
    ratios = [game(club, payoffs=payoffs).critical_ratio for payoffs in ("averaged", "accumulated")]
    assert ratios == pytest.approx([7.7678621, 7.6387043], rel=2e-6)


@pytest.mark.parametrize("n", [5, 60])
def test_where_fitness_never_counts_or_nothing_can_change(n):
    line = fixmax.load(nx.path_graph(n, nx.DiGraph), whole_graph=True)
    for found in game(nx.cycle_graph(n, nx.DiGraph)), game(line), game(nx.cycle_graph(n), []):
        assert (found.benefit, found.cost, found.verdict) == (0, 0, "neither")
        assert "weak selection only" in str(found)


@pytest.mark.parametrize("start", ["uniform", [0]])
def test_weak_edges_leave_honest_bounds(start, monkeypatch):
    network = islands(12, 3, 1e-9)
    found = game(network, start)
    monkeypatch.setattr(differences, "_QUICK_STATES", 10**4)
    assert found.critical_ratio_low <= game(network, start).critical_ratio <= found.critical_ratio_high
    assert found.critical_ratio_high - found.critical_ratio_low < 0.01 * abs(found.critical_ratio)


def test_too_large_a_graph_is_refused():
    with pytest.raises(fixmax.InputError, match="up to 5,000 nodes"):
        game(nx.cycle_graph(5001))


def test_when_the_time_is_up_no_other_method_is_advised():
    with pytest.raises(fixmax.ConvergenceError, match=r"allow more time\.$"):
        fixmax.cooperation(nx.cycle_graph(200), max_seconds=1e-9)
