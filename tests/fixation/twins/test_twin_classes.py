"""The classes of twins, against their definition."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fixmax
from fixmax.fixation.methods.twins import classes
from fixmax.fixation.methods.twins.classes import fewest_states_in_bits, lumped, twins_of
from fixmax.fixation.model.process import Process


def nearly_twins(seed):
    """Make a process on shuffled classes, in which a few weights and biases may then be changed."""
    rng = np.random.default_rng(seed)
    kinds = rng.permutation(np.r_[0, 1, rng.integers(4, size=7)])
    weights = rng.integers(3, size=(4, 4)).astype(float)[kinds][:, kinds]
    np.fill_diagonal(weights, rng.integers(2, size=4)[kinds])
    weights[kinds == 0] = 1
    weights[:, kinds == 0] = 2
    for _ in range(rng.integers(3)):
        weights[tuple(rng.integers(9, size=2))] += 1e-15
    r = rng.choice([0.5, 2.0], size=9) if rng.random() < 0.3 else 2.0
    return Process(fixmax.load(weights, directed=True), r)


def are_twins(process, first, second):
    order = np.arange(process.n)
    order[[first, second]] = second, first
    weights = process.network.in_weights.toarray()
    biases = np.full(process.n, process.r)
    return (weights[order][:, order] == weights).all() and biases[first] == biases[second]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_a_class_holds_exactly_the_nodes_that_can_be_exchanged(seed):
    process = nearly_twins(seed)
    found = twins_of(process)
    for first, second in combinations(range(process.n), 2):
        assert (found.of_node[first] == found.of_node[second]) == are_twins(process, first, second)
    assert [members[0] for members in found.members] == sorted(found.first_members)
    assert fewest_states_in_bits(process.network) <= np.log2(found.sizes + 1).sum() + 1e-9

    between, loops = lumped(process, process.weights[0])
    rebuilt = between.toarray()[found.of_node][:, found.of_node]
    np.fill_diagonal(rebuilt, loops[found.of_node])
    assert rebuilt == pytest.approx(process.weights[0].toarray(), rel=1e-12, abs=0)
    assert not between.diagonal()[found.sizes == 1].any()


def test_a_collision_of_hashes_makes_no_false_twins(monkeypatch):
    monkeypatch.setattr(classes, "_scrambled", np.zeros_like)
    found = twins_of(Process(fixmax.load(nx.cycle_graph(4)), 2.0))
    assert found.of_node.tolist() == [0, 1, 0, 2]


def test_the_numbers_of_parents_rule_out_a_ring():
    assert fewest_states_in_bits(fixmax.load(nx.cycle_graph(300))) > 100
