import networkx as nx
import numpy as np
from graphs import complete_graph_fp, plain_chain, random_digraph
from scipy import linalg, stats
from twins import twins_unsolved

import fixmax
from fixmax.fixation.methods.dual.pilot import Mixing
from fixmax.fixation.methods.ensembles import policy as ensemble_policy
from fixmax.fixation.methods.ensembles.ensemble import Ensemble
from fixmax.fixation.model.process import Process
from fixmax.runtime.streams import Stream


def law_after(network, seeds, r, time):
    """Of the set of mutants, from the plain definition."""
    rates = network.n * (plain_chain(network, r) - np.eye(2**network.n))
    return linalg.expm(time * rates)[sum(1 << node for node in seeds)]


def test_even_a_tiny_ensemble_is_unbiased_at_a_fixed_time():
    process = Process(random_digraph(6, 3), 0.4)
    mixing = Mixing(mixed=True, burn_in=1.0, memory=1.0, size=3.0, burn_in_events=0.0)
    law = law_after(process.network, [1], 0.4, 6)
    shares = (np.arange(64)[:, None] >> np.arange(6) & 1) @ process.pi
    for start, time, truth in ("start_from_all_nodes", 5, law[-1]), ("start_from_one_node", 6, law @ shares):
        found = []
        for number in range(600):
            ensemble = getattr(Ensemble(process, mixing, 8, Stream(number), np.zeros(1, np.uint8)), start)()
            ensemble.run(time)
            found.append(ensemble.chance_of_each_node()[1])
        assert abs(np.mean(found) - truth) < 4 * stats.sem(found) < 0.25 * truth


@twins_unsolved()
def test_out_of_reach_every_node_gets_a_bound_from_their_sum(caplog):
    table = fixmax.node_probabilities(nx.complete_graph(400), 0.4, tol=0.05)
    truth = complete_graph_fp(400, 1, 0.4)
    assert (table["low"] == 0).all()
    assert ((table["high"] > truth) & (table["high"] < 1000 * truth)).all()
    assert "this is a bound" in caplog.text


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
