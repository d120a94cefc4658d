"""Stored sets of the dual, and what they say about given or random seeds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds


class Sets(NamedTuple):
    """Some draws of the dual. Each draw has a set for each time at which it was looked at."""

    members: np.ndarray  # of all the sets, end to end
    sizes: np.ndarray  # by draw and time
    events: float

    @classmethod
    def joined(cls, batches: Sequence["Sets"], times: int) -> "Sets":
        members = np.concatenate([np.empty(0, np.int32), *(batch.members for batch in batches)])
        sizes = np.concatenate([np.empty((0, times), np.int32), *(batch.sizes for batch in batches)])
        return cls(members, sizes, sum(batch.events for batch in batches))

    def sums_of(self, by_node: np.ndarray) -> np.ndarray:
        """Sum a value over the members of each set. No set is empty."""
        if not self.sizes.size:
            return np.zeros(self.sizes.shape)
        sizes = self.sizes.ravel()
        return np.add.reduceat(by_node[self.members], np.cumsum(sizes) - sizes, dtype=float).reshape(self.sizes.shape)


def mutant_chances(process: Process, seeds: Seeds, sets: Sets) -> np.ndarray:
    """Give, for each set, the chance that the seeds make its descendant a mutant."""
    n = process.n
    needs_all = process.sides.favours_residents  # or else one seed among the members is enough
    if not isinstance(seeds, RandomSeeds):
        is_seed = np.zeros(n, np.uint8)
        is_seed[seeds] = 1
        seeds_held = sets.sums_of(is_seed)
        return (seeds_held == sets.sizes if needs_all else seeds_held > 0).astype(float)
    if seeds.chances is not None:
        holds_the_seed = sets.sums_of(seeds.chances)
        return holds_the_seed * (sets.sizes == 1) if needs_all else holds_the_seed
    if needs_all:
        return np.exp(_log_chance_within(sets.sizes, seeds.k, n))
    return -np.expm1(_log_chance_within(sets.sizes, n - seeds.k, n))


def _log_chance_within(sizes: np.ndarray, count: int, n: int) -> np.ndarray:
    """Give the log of the chance that a set of each size lies within ``count`` uniformly random nodes of n."""
    taken = np.arange(sizes.max(initial=0))
    with np.errstate(divide="ignore"):
        by_size = np.cumsum(special.log1p(-np.minimum(1, (n - count) / (n - taken))))
    return by_size[sizes - 1]
