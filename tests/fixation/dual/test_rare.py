import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, complete_graph_fp, cycle_fp, plain_chain, random_digraph
from scipy import linalg, stats
from verification import coverage

import fixmax
from fixmax.fixation.dual import ensemble_policy
from fixmax.fixation.dual.ensemble import Ensemble, Landing
from fixmax.fixation.dual.pilot import Mixing
from fixmax.fixation.process import Process
from fixmax.runtime.streams import Stream

K30 = fixmax.load(nx.complete_graph(30))


def law_after(network, seeds, r, time):
    """Of the set of mutants, from the plain definition."""
    rates = network.n * (plain_chain(network, r) - np.eye(2**network.n))
    return linalg.expm(time * rates)[sum(1 << node for node in seeds)]


def test_even_a_tiny_ensemble_is_unbiased_at_a_fixed_time():
    process, seeds = Process(random_digraph(6, 3), 0.4), np.array([1, 4])
    landing, mixing = Landing.of(process, seeds), Mixing(True, 1.0, 1.0, 3.0, 0.0)
    law = law_after(process.network, seeds, 0.4, mixing.burn_in + 2 + landing.spans.sum())
    shares = (np.arange(64)[:, None] >> np.arange(6) & 1) @ process.neutral
    for start, time, truth in ("start_from_all_nodes", 2, law[-1]), ("start_from_one_node", 3, law @ shares):
        found = []
        for number in range(600):
            ensemble = getattr(Ensemble(process, mixing, 2, Stream(number), np.zeros(1, np.uint8)), start)()
            ensemble.run(time)
            found.append(ensemble.chance_within(landing))
        assert abs(np.mean(found) - truth) < 4 * stats.sem(found) < 0.15 * truth


@pytest.mark.parametrize(
    ("graph", "r", "truth"),
    [
        (K30, 0.6, float(complete_graph_fp(Fraction(30), 1, Fraction(0.6)))),
        (nx.cycle_graph(20), 0.55, cycle_fp(20, 0.55)),
    ],
)
def test_auto_reaches_a_tiny_value(graph, r, truth):
    found = fixmax.fixation_probability(graph, [0], r, rtol=0.4)
    assert (found.method, found.notice) == ("ensemble", None)
    assert found.reach <= 0.4 * found.value
    assert_near(found, truth)


def test_small_and_large_values_in_one_call_and_on_any_threads():
    sets = [range(2), range(29), range(6)]
    one, two = (fixmax.fixation_probabilities(K30, sets, 0.65, tol=0.01, threads=threads) for threads in (1, 2))
    assert one == two
    assert [found.method for found in one] == ["ensemble", "dual", "ensemble"]
    for found, seeds in zip(one, sets, strict=True):
        assert found.reach <= min(0.01, 0.2 * found.value)
        assert_near(found, complete_graph_fp(30, len(seeds), 0.65))


def test_out_of_reach_is_a_bound_from_a_milder_bias_and_says_why():
    found = fixmax.fixation_probability(nx.complete_graph(400), [0], 0.4, tol=0.02)
    assert (found.low, "too small to be reached" in found.notice) == (0, True)
    assert 0 < found.high < 1e-4
    assert str(found).startswith("fp < ")


def test_a_graph_that_does_not_mix_gets_no_narrow_interval():
    graph, values = coverage.weak_edge(1e-12)
    found = fixmax.fixation_probability(graph, range(5), 0.5, "ensemble", tol=0.05)
    assert found.low <= values(0.5)[tuple(range(5))] <= found.high
    assert found.notice


def test_no_time_gives_a_bound():
    found = fixmax.fixation_probability(K30, [0], 0.6, max_seconds=1e-6)
    assert found.low <= complete_graph_fp(30, 1, 0.6) <= found.high
    assert "time limit" in found.notice


def test_results_that_one_ensemble_dominates_are_not_trusted():
    results = np.random.default_rng(0).uniform(0.09, 0.11, (8, 2, 3))
    results[0, 1, 2] = 1
    steady, erratic = ensemble_policy.intervals(results)
    assert (steady.low < 0.1 < steady.high, erratic) == (True, None)
    results[:7, 0, 0] = 0  # the way down to a single node was found just once
    assert ensemble_policy.intervals(results) == [None, None]


def test_starts_that_disagree_widen_the_interval_and_lengthen_the_burn_in():
    results = np.random.default_rng(0).uniform(0.09, 0.11, (8, 2, 2))
    assert not ensemble_policy.burn_in_is_short(results, np.array([0.001]))
    results[:, 1] *= 3
    (found,) = ensemble_policy.intervals(results)
    assert found.low < 0.1 < 0.3 < found.high
    assert ensemble_policy.burn_in_is_short(results, np.array([0.04]))


def test_the_method_is_refused_above_one_and_unused_without_a_relative_tolerance():
    with pytest.raises(fixmax.InputError, match="for r below 1"):
        fixmax.fixation_probability(K30, [0], 1.1, "ensemble")
    assert fixmax.fixation_probability(K30, [0], 0.6, rtol=math.inf).method == "dual"
