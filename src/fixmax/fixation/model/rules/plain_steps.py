"""Forward steps for any rule that updates a uniform node. Each step weighs all of that node's parents."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fixmax.runtime.compiled import as_argument, call, inlined
from fixmax.runtime.draws import (
    ONE,
    U64,
    Neighbours,
    Word,
    deme_of,
    member_at,
    next_uniform,
    next_word,
    places_of,
    wide_multiply,
)


class WeighedParents(NamedTuple):
    """The tables that ``take`` reads."""

    flip_rate: Any  # the rule's function
    graph: Neighbours  # each node's parents
    weights: np.ndarray  # by arc: of a parent of the weaker type, and of the fitter


def tables_for(
    flip_rate: Callable[..., Any], parents: Neighbours, fitter: sparse.csr_array, weaker: sparse.csr_array
) -> WeighedParents:
    """Build the tables from the weights that one parent has as the fitter type, and as the weaker."""
    return WeighedParents(as_argument(flip_rate), parents, np.column_stack([weaker.data, fitter.data]))


@inlined
def take(tables: WeighedParents, types: np.ndarray, rng: Word, holding: int, most: int) -> tuple[Word, int, int]:
    """Take up to ``most`` steps, and none after one type has won. ``types`` is 1 for the fitter type.

    ``holding`` is the number of such nodes. Give the random state, the new such number, and the steps taken.
    """
    graph = tables.graph
    for step in range(most):
        rng, word = next_word(rng)
        node = wide_multiply(word, U64(len(types)))[0]
        alike = 0.0
        unlike = 0.0
        row = deme_of(graph.demes, node)
        for arc in range(U64(graph.offsets[row]), U64(graph.offsets[row + ONE])):
            first, end = places_of(graph.demes, graph.nodes[arc])
            for place in range(first, end):
                parents_type = types[member_at(graph.demes, place)]
                alike += tables.weights[arc, parents_type] * (parents_type == types[node])
                unlike += tables.weights[arc, parents_type] * (parents_type != types[node])
        rng, uniform = next_uniform(rng)
        if uniform < call(tables.flip_rate, alike, unlike):
            holding += -1 if types[node] else 1
            types[node] ^= 1
            if holding == 0 or holding == len(types):
                return rng, holding, step + 1
    return rng, holding, most
