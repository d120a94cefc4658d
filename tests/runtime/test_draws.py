import numba
import numpy as np
import pytest
from graphs import random_digraph
from scipy import sparse, stats

import fixmax
from fixmax.runtime import draws


@numba.njit
def many_draws(graph, count):
    rng, waits, parents = np.uint64(1), np.empty(count), np.empty(count, np.int64)
    for index in range(count):
        rng, waits[index] = draws.next_exponential(rng)
        rng, parents[index] = draws.next_neighbour(rng, graph, np.uint64(0))
    return waits, parents


def test_the_draws_have_their_laws():
    network = random_digraph(9, 0, density=1)
    waits, parents = many_draws(draws.Neighbours.of(network.in_weights), 2_000_000)
    assert stats.kstest(waits, "expon").pvalue > 1e-3
    assert stats.kstest(waits[waits > 8] - 8, "expon").pvalue > 1e-3
    assert stats.chisquare(np.bincount(parents), len(parents) * network.transition.toarray()[0]).pvalue > 1e-3


def test_the_alias_table_keeps_a_share_of_one_in_a_trillion():
    graph = draws.Neighbours.of(fixmax.load(np.array([[0, 1, 1], [1, 0, 0], [1e-12, 0, 0]])).in_weights)
    assert graph.aliases[2] / 2**64 / 2 == pytest.approx(1e-12, rel=1e-6)


def test_a_matrix_may_have_more_columns_than_rows():
    weights = np.random.default_rng(0).uniform(0.1, 1, 5000)
    table = draws.Neighbours.of(sparse.csr_array(weights[None])).aliases
    own, nodes = table[::2] / 2.0**64, table[1::2]
    chances = np.bincount((nodes >> np.uint64(32)).astype(int), own, 5000) + np.bincount(
        nodes.astype(np.uint32), 1 - own, 5000
    )
    assert np.allclose(chances / 5000, weights / weights.sum(), rtol=1e-9, atol=0)
