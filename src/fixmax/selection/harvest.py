"""Dual sets small enough for k seeds to hold, with their probabilities, where plain chains would never meet one.

They come from a weighted ensemble, and serve only to choose seeds: no estimate is made from them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.dual.ensemble import branching_rate
from fixmax.fixation.dual.ensemble_kernels import Copies
from fixmax.fixation.dual.pilot import Mixing, walk_of
from fixmax.fixation.process import Process
from fixmax.runtime.streams import Stream
from fixmax.selection.harvest_kernels import descend, merge_equal_sets

LARGEST_DUAL = 60  # past this, a few seconds leave each size too few copies to find the way down
_MEMORIES = 10  # that an ensemble runs: a few to get down to the small sets, and the rest to gather them
_DISCARDED = 0.25  # of the run, which remembers its start; that may have been a rare set
_FEWEST_LOOKS, _MEMBERS_LOOKED_AT = 48, 2e7  # looks are as frequent as this much memory allows
_PARTS = 4
_MEMBERS_KEPT = 2e6  # from one ensemble; the swaps then take about as long as the sampling
_FEWEST_COPIES = 50  # of each size
_EVENTS_FOR_A_RESAMPLING = 5  # its cost for one copy
_BRANCHINGS_IN_A_STAGE = 1.0  # with more, a copy could take several rare steps down at once, and outweigh the rest
# A tilted event reads a node's whole row. That pays where steps down are rare for the bias alone, and rows are short.
_TILTED_ADVANTAGE, _LONGEST_TILTED_ROW = 2.0, 100


@dataclass(frozen=True)
class Harvest:
    """Each set stands once. The weights are in proportion to the sets' probabilities."""

    members: np.ndarray
    sizes: np.ndarray
    weights: np.ndarray

    @classmethod
    def joined(cls, parts: Sequence[Harvest]) -> Harvest:
        members, sizes, weights = (
            np.concatenate(column) for column in zip(*(vars(part).values() for part in parts), strict=True)
        )
        merge_equal_sets(Copies(members, np.r_[0, np.cumsum(sizes)], weights))
        return cls(members, sizes, weights).only(weights > 0)

    def only(self, kept: np.ndarray) -> Harvest:
        return Harvest(self.members[np.repeat(kept, self.sizes)], self.sizes[kept], self.weights[kept])

    def thinned(self, members: float, rng: np.random.Generator) -> Harvest:
        """To about so many members, evenly over the sizes. Each set's weight keeps its mean."""
        if len(self.members) <= members:
            return self
        merits = np.sqrt(self.weights)
        totals = np.bincount(self.sizes, merits)
        chances = np.minimum(1, members / np.count_nonzero(totals) / self.sizes * merits / totals[self.sizes])
        return Harvest(self.members, self.sizes, self.weights / chances).only(rng.random(len(chances)) < chances)


def gather(process: Process, mixing: Mixing, k: int, events: float, stream: Stream, stop: np.ndarray) -> list[Harvest]:
    """The sets of up to k nodes that one ensemble meets in about so many events, for each part of its run."""
    walk, rng, usual = walk_of(process), stream.generator(), math.ceil(mixing.size) + 1
    tilted = walk.advantage > _TILTED_ADVANTAGE and np.diff(walk.graph.offsets).max() <= _LONGEST_TILTED_ROW
    each = max(1, int(_BRANCHINGS_IN_A_STAGE / branching_rate(process)))  # events in a stage
    stages = max(_FEWEST_LOOKS, _MEMORIES * mixing.memory * mixing.size / each)
    quota = max(_FEWEST_COPIES, events / (stages * usual * (each + _EVENTS_FOR_A_RESAMPLING)))
    looks = max(_FEWEST_LOOKS, min(stages, _MEMBERS_LOOKED_AT / (quota * usual**2 / 2)))
    spacing = math.ceil((1 - _DISCARDED) * stages / looks)

    def run(copies: Copies, stages: int, events: int, tilted: bool, quota: float) -> Copies:
        quotas, word = np.r_[0, np.full(usual, math.ceil(quota), float)], rng.integers(2**64, dtype=np.uint64)
        return descend(walk, copies, stages, events, bool(tilted), quotas, word, stop)

    everything = Copies(np.arange(process.n, dtype=np.uint32), np.array([0, process.n], np.int64), np.ones(1))
    copies = run(everything, 1, math.ceil(mixing.burn_in_events), False, 1)
    copies, parts = run(copies, math.ceil(_DISCARDED * stages), each, tilted, quota), []
    for _ in range(_PARTS):
        seen = []
        for _ in range(math.ceil((1 - _DISCARDED) * stages / spacing / _PARTS)):
            copies = run(copies, spacing, each, tilted, quota)
            sizes = np.diff(copies.offsets)
            shares = copies.weights / copies.weights.sum() / sizes  # a set lasts 1/|D| on average
            seen.append(Harvest(copies.members, sizes, shares).only(sizes <= k))
        parts.append(Harvest.joined(seen).thinned(_MEMBERS_KEPT / _PARTS, rng))
    return parts
