import itertools
import math
from itertools import combinations

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import assert_near, biases, random_digraph
from hypothesis import given
from hypothesis import strategies as st
from plain_spread import broken_digraph, broom, broom_share, plain_shares
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

import fixmax
from fixmax.api import arguments
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.fixation.questions.spread import shares_of

HORIZONS = [0.3, 1.5, 3]
BY_NODE = {"above": np.linspace(1, 3, 7), "below": np.linspace(0.3, 1, 7), "both": np.linspace(0.4, 2.5, 7)}


def shares(network, seeds, r, rule="death-birth", horizons=HORIZONS, method="auto", rtol=None, **options):
    limits = {"rng": 0, "threads": 2, "max_seconds": None} | options
    effort = arguments.effort_for_a_mean(None, rtol, **limits)
    seeds = seeds if isinstance(seeds, RandomSeeds) else np.array(seeds, np.int64)
    return shares_of(Process(network, r, RULES[rule]), [seeds], horizons, method, effort)[0]


@given(st.integers(3, 6), st.integers(0, 10**6), biases | st.just(1.0), st.sampled_from(plain.RULES), st.floats(0, 5))
def test_exact_shares_are_the_matrix_exponential_of_the_plain_definition(n, seed, r, rule, horizon):
    network = broken_digraph(n, seed)
    (found,) = shares(network, [0, 2], r, rule, [horizon])
    assert found.method == "exact"
    assert found.value == pytest.approx(plain_shares(network, r, rule, horizon)[0b101], rel=1e-9)


@pytest.mark.parametrize("rule", plain.RULES)
@pytest.mark.parametrize("r", [0.6, 1, 1.7, 20, *BY_NODE])
def test_every_method_agrees_with_the_plain_definition(r, rule):
    network = broken_digraph(7, 4, density=0.35)
    methods = ["exact", "flips"] if r == "both" else ["exact", "flips", "dual"]
    r = BY_NODE.get(r, r)
    truths = [plain_shares(network, r, rule, horizon)[0b10110] for horizon in HORIZONS]
    for method in methods:
        for found, truth in zip(shares(network, [1, 2, 4], r, rule, method=method, rtol=0.02), truths, strict=True):
            assert found.method == method
            assert_near(found, truth)


@pytest.mark.parametrize("method", ["exact", "flips", "dual"])
@pytest.mark.parametrize("r", [0.5, 1, 2])
def test_random_seeds(r, method):
    network = broken_digraph(6, 1, density=0.4)
    table = plain_shares(network, r, "birth-death", 2)
    chances = np.arange(6) / 15
    for seeds, truth in (
        (RandomSeeds(3), np.mean([table[set_index(np.array(nodes))] for nodes in combinations(range(6), 3)])),
        (RandomSeeds(1, chances), chances @ table[1 << np.arange(6)]),
    ):
        assert_near(shares(network, seeds, r, "birth-death", [2], method, rtol=0.01)[0], truth)


def test_with_no_bias_a_large_graph_is_solved():
    graph = nx.gnp_random_graph(3000, 0.0007, seed=0, directed=True)
    network = fixmax.load(graph, whole_graph=True)
    copies = network.transition
    generator = copies - sparse.diags(np.asarray(copies.sum(axis=1)).ravel())
    truth = expm_multiply(4 * generator.T.tocsr(), np.full(3000, 1 / 3000))[:10].sum()
    (found,) = shares(network, range(10), 1, horizons=[4])
    assert (found.method, found.value) == ("exact", pytest.approx(truth, rel=1e-9))


def test_a_tiny_exact_share_keeps_its_digits():
    line = fixmax.load(nx.DiGraph([(0, 1)]), whole_graph=True)
    for r in 1, 2:
        (found,) = shares(line, [1], r, horizons=[300])
        assert found.low <= math.exp(-300) / 2 <= found.high < found.low * (1 + 1e-9)


def test_the_share_tends_to_fp():
    network = random_digraph(6, 2, orders=1)
    (found,) = shares(network, [0], 1.4, horizons=[2000])
    assert found.value == pytest.approx(fixmax.fixation_probability(network, [0], 1.4).value, rel=1e-8)


def test_time_zero_no_seeds_and_all_seeds():
    ring = fixmax.load(nx.cycle_graph(40))
    assert shares(ring, [0], 2, horizons=[0, 1])[0].value == 1 / 40
    assert [found.value for found in shares(ring, [], 2) + shares(ring, range(40), 2)] == [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize("rng", range(3))
def test_flips_allow_for_the_rare_run_that_carries_the_mean(rng):
    (found,) = shares(broom(1000, 1e-3), [0], 1.2, horizons=[5], method="flips", rtol=0.3, rng=rng)
    truth = broom_share(1000, 1e-3, 1.2, "death-birth", 5)
    assert truth > 2 / 1003  # a run that does not win the hub has one mutant
    assert_near(found, truth)


def test_auto_takes_flips_for_a_small_share_and_the_dual_for_a_large_one():
    ring = fixmax.load(nx.cycle_graph(20_000))
    for seeds, method in ([0], "flips"), (range(5000), "dual"):
        one, two = (shares(ring, seeds, 1.1, threads=threads) for threads in (1, 2))
        assert one == two
        assert all((found.method, found.notice) == (method, None) for found in one)
        assert all(found.reach <= 0.05 * found.value for found in one)


@pytest.mark.parametrize(("r", "method"), [(1.5, "auto"), (1.5, "dual"), (1.5, "flips"), (1, "exact")])
def test_a_horizon_that_would_take_hours_is_refused(r, method):
    two_roots = nx.DiGraph(nx.path_graph(40))
    two_roots.remove_edges_from([(1, 0), (38, 39)])
    with pytest.raises(fixmax.InputError, match="could take hours") as refusal:
        shares(fixmax.load(two_roots, whole_graph=True), [0], r, horizons=[1e12], method=method)
    assert "`estimate`" not in str(refusal.value)  # which would refuse this graph
    assert ("--rtol" in str(refusal.value)) == (method != "exact")


def test_runs_that_end_make_any_horizon_cheap():
    (found,) = shares(fixmax.load(nx.cycle_graph(40)), [0], 2, "birth-death", [1e12])
    assert_near(found, 0.5)


def test_a_share_that_is_too_small_to_see_gets_a_bound_and_a_notice(monkeypatch):
    monkeypatch.setattr(arguments, "SPARE_EVENTS", 1e6)
    (found,) = shares(fixmax.load(nx.cycle_graph(40)), [0], 0.2, horizons=[60])
    assert found.low == 0 < found.high < 0.01
    assert "less than one node" in found.notice
    assert str(found).startswith("share < ")


@pytest.mark.parametrize("method", ["auto", "dual", "flips"])
def test_with_no_time_the_share_is_unknown(method):
    (found,) = shares(fixmax.load(nx.cycle_graph(40)), [0], 2, horizons=[3], method=method, max_seconds=1e-9)
    assert (found.low, found.high) == (0, 1)
    assert "time limit" in found.notice


@pytest.mark.parametrize("r", [0.9, 1, 1.1])
def test_ticks_after_the_shares_have_settled_are_skipped(r, monkeypatch):
    graph = nx.lollipop_graph(4, 3)
    ticks = itertools.count()
    monkeypatch.setattr(
        "fixmax.fixation.questions.spread.solved.check_time", lambda _: next(ticks) < 20_000 or pytest.fail("slow")
    )
    best = fixmax.select_seeds(graph, 2, r, horizon=1e7)
    assert best.estimate.value == pytest.approx(fixmax.select_seeds(graph, 2, r).estimate.value, rel=1e-9)
    early, late = fixmax.spread(graph, best.seeds, r, [1, 1e7])["share"]
    assert (early, late) == pytest.approx((fixmax.spread(graph, best.seeds, r, 1)["share"].item(), best.estimate.value))


def test_a_slow_leak_is_not_taken_for_settled():
    weights = np.array([[1, 1e-9], [1e-300, 1]])
    (share,) = fixmax.spread(weights, [0], 1.5, 1e4, "exact")["share"]
    assert share == pytest.approx(0.5 + 0.5 * 1.5e-5, rel=1e-8)
