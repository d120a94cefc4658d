import numba
import numpy as np
import pytest
from graphs import random_digraph
from scipy import stats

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
