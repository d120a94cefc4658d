import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph

import fixmax
from fixmax.fixation.dual.pilot import mixing_of
from fixmax.fixation.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection import containing, harvest
from fixmax.theory.duality import stationary_law


@pytest.mark.parametrize("advantage", [1.8, 20.0])
def test_the_weights_are_the_stationary_law_with_plain_and_with_tilted_events(advantage):
    process = Process(random_digraph(6, 2, orders=1), 1 / advantage)
    mixing = mixing_of(process, Effort(Stream(0)))
    found = harvest.Harvest.joined(harvest.gather(process, mixing, 3, 5e6, Stream(1), np.zeros(1, np.uint8)))
    sets = np.add.reduceat(1 << found.members, np.cumsum(found.sizes) - found.sizes)
    assert len(set(sets)) == len(sets) > 20
    truth = stationary_law(process.network, advantage)[sets]
    ratios = (found.weights / found.weights.sum() / (truth / truth.sum()))[truth > 1e-3 * truth.max()]
    assert ratios == pytest.approx(1, abs=0.15)


def test_thinning_keeps_the_weight_of_each_size():
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 4, 30_000)
    whole = harvest.Harvest(rng.integers(99, size=sizes.sum()), sizes, rng.exponential(size=len(sizes)) * 1e3**sizes)
    thin = whole.thinned(20_000, rng)
    assert len(thin.members) == pytest.approx(20_000, rel=0.1)
    assert np.bincount(thin.sizes, thin.weights) == pytest.approx(np.bincount(sizes, whole.weights), rel=0.1)


def test_past_64_nodes_seeds_are_chosen_at_the_bias_asked_for(caplog, monkeypatch):
    monkeypatch.setattr(containing, "_ENSEMBLE_EVENTS", 5e6)
    graph = nx.complete_bipartite_graph(2, 70)
    graph.add_weighted_edges_from([("a", "b", 20), ("a", 0, 1)])
    assert set(fixmax.choose_seeds(graph, 2, 1, "neutral")) == {0, 1}
    one, two = (fixmax.choose_seeds(graph, 2, 0.3, threads=threads) for threads in (1, 2))
    assert one == two
    assert "compared at" not in caplog.text
    chosen, *others = fixmax.fixation_probabilities(graph, [one, [0, 1], ["a", "b"], [0, "a"]], 0.3, rtol=np.inf)
    assert chosen.high >= max(other.low for other in others)
