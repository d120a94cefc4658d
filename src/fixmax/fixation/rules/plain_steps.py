"""Forward steps for any rule that updates a uniform node. Each step weighs all of that node's parents."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fixmax.runtime.compiled import as_argument, call, inlined
from fixmax.runtime.draws import ONE, U64, Word, next_uniform, next_word, wide_multiply

if TYPE_CHECKING:
    from fixmax.fixation.process import Process


class WeighedParents(NamedTuple):
    flip_rate: Any
    offsets: np.ndarray
    parents: np.ndarray
    weights: np.ndarray  # by arc: of a parent of the weaker type, and of the fitter


def of(process: Process) -> tuple[Any, WeighedParents]:
    fitter, weaker = process.sides.fitter_first(*process.weights)
    arcs = fitter.indptr.astype(np.uint32), fitter.indices.astype(np.uint32)
    weights = np.column_stack([weaker.data, fitter.data])
    return as_argument(take), WeighedParents(as_argument(process.rule.flip_rate), *arcs, weights)


@inlined
def take(tables: WeighedParents, types: np.ndarray, rng: Word, holding: int, most: int) -> tuple[Word, int, int]:
    """Take up to ``most`` steps, and none after one type has won. ``types`` is 1 for the fitter type.

    ``holding`` is the number of such nodes. Gives the new one, and the steps taken.
    """
    for step in range(most):
        rng, word = next_word(rng)
        node, alike, unlike = wide_multiply(word, U64(len(types)))[0], 0.0, 0.0
        for arc in range(U64(tables.offsets[node]), U64(tables.offsets[node + ONE])):
            parents_type = types[tables.parents[arc]]
            alike += tables.weights[arc, parents_type] * (parents_type == types[node])
            unlike += tables.weights[arc, parents_type] * (parents_type != types[node])
        rng, uniform = next_uniform(rng)
        if uniform < call(tables.flip_rate, alike, unlike):
            holding += -1 if types[node] else 1
            types[node] ^= 1
            if holding == 0 or holding == len(types):
                return rng, holding, step + 1
    return rng, holding, most
