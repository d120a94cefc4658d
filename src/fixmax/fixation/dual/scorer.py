"""Estimates from the dual: every seed set is scored on the same independent chains."""

import hashlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.chains import Chains, Moments
from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.summed import NodeScorer, RandomScorer
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, RandomSeeds, Seeds
from fixmax.runtime.effort import Effort

# A batch of chains is one call of the kernel: long enough for the call not to count, and with enough to share out.
_BATCH_EVENTS, _FEWEST_BATCHES = 3e5, 16


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    return scorer_for(process, sets, effort).estimates()


def scorer_for(process: Process, sets: Sequence[Any], effort: Effort) -> Chains:
    if isinstance(sets, EveryNode):
        return NodeScorer(process, effort)
    if isinstance(sets[0], RandomSeeds):
        (seeds,) = sets
        return RandomScorer(process, seeds, effort)
    return Scorer(process, sets, effort)


def chains_run_ahead(process: Process) -> dict[str, dict[int, np.ndarray]]:
    """For a scorer's identity, the hits of the chains that it need not run."""
    return process.once("chains run ahead", dict)


class Scorer(Chains):
    """Scores seed sets, none of them empty or full, at one bias."""

    def __init__(self, process: Process, sets: Sequence[np.ndarray], effort: Effort) -> None:
        self.set_count, neutral = len(sets), np.empty(len(sets))
        # The fitter type fixes if the dual meets it.
        self.masks = np.zeros((math.ceil(len(sets) / 64), process.n), np.uint64)
        for index, nodes in enumerate(sets):
            fitter = process.fitter_nodes(nodes)
            self.masks[index // 64, fitter] |= np.uint64(1 << index % 64)
            neutral[index] = min(1.0, process.neutral[nodes].sum())
        super().__init__(process, neutral, effort)

    def restart(self) -> None:
        super().restart()
        ahead = chains_run_ahead(self.process)
        # Each chain's hits, by its number. The identity hashes the whole graph, so it is found only if need be.
        self.known: dict[int, np.ndarray] = dict(ahead.get(self.identity(), {})) if ahead else {}

    def moments(self) -> Moments:
        missing = [chain for chain in range(self.chains) if chain not in self.known]
        self.known.update(zip(missing, self.run(missing), strict=False))
        hits = np.array([self.known[chain] for chain in range(self.chains) if chain in self.known])
        return Moments.of(hits.reshape(-1, 2, self.set_count) / self.schedule.samples)

    def run(self, chains: Sequence[int]) -> np.ndarray:
        """The inner and outer hit counts of the chains with these numbers."""
        return self.run_on(self.schedule, self.words(max(chains, default=0) + 1)[list(chains)])

    def run_on(self, schedule: Schedule, seeds: np.ndarray) -> np.ndarray:
        def score(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
            parts = [kernels.score(self.walk, schedule, masks, batch, stop) for masks in self.masks]
            return np.concatenate([part[: len(parts[-1])] for part in parts], axis=2)[:, :, : self.set_count]

        step = max(1, min(int(_BATCH_EVENTS / (1 + self.mixing.events(schedule))), len(seeds) // _FEWEST_BATCHES))
        batches = [seeds[first : first + step] for first in range(0, len(seeds), step)]
        empty = np.empty((0, 2, self.set_count), np.int64)
        return np.concatenate([empty, *self.effort.budget.run(score, batches, "scoring chains")])

    def identity(self) -> str:
        digest = hashlib.sha256(repr((self.process.r, self.effort.stream, self.schedule)).encode())
        for array in (self.masks, *self.walk.graph):
            digest.update(array.tobytes())
        return digest.hexdigest()
