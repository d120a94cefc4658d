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
from fixmax.fixation.process import Process, kept
from fixmax.fixation.starts import EveryNode, RandomSeeds, Seeds, neutral_limit
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import in_batches


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    return scorer_for(process, sets, effort).estimates()


def scorer_for(process: Process, sets: Sequence[Any], effort: Effort) -> Chains:
    if isinstance(sets, EveryNode):
        return NodeScorer(process, effort)
    if isinstance(sets[0], RandomSeeds):
        (seeds,) = sets
        return RandomScorer(process, seeds, effort)
    return Scorer(process, sets, effort)


@kept
def chains_run_ahead(process: Process) -> dict[str, dict[int, np.ndarray]]:
    """For a scorer's identity, the hits of the chains that it need not run."""
    return {}


class Scorer(Chains):
    """Scores seed sets, none of them empty or full, at one bias."""

    def __init__(self, process: Process, sets: Sequence[np.ndarray], effort: Effort) -> None:
        # The fitter type fixes if the dual meets it.
        self.masks = np.zeros((math.ceil(len(sets) / 64), process.n), np.uint64)
        for index, nodes in enumerate(sets):
            self.masks[index // 64, process.sides.fitter_nodes(process.n, nodes) > 0] |= np.uint64(1 << index % 64)
        super().__init__(process, np.array([neutral_limit(process, nodes) for nodes in sets]), effort)

    def clear(self) -> None:
        super().clear()
        self.hits, ahead = np.empty((0, 2, len(self.neutral)), np.int64), chains_run_ahead(self.process)
        self.ahead = ahead.get(self.identity(), {}) if ahead else {}  # the identity is slow to find

    def add(self, numbers: range) -> Moments:
        missing = [chain for chain in numbers if chain not in self.ahead]
        new = self.run(missing)
        if self.ahead:  # in order, so that the rounding is the same as without them
            known = self.ahead | dict(zip(missing, new, strict=False))
            new = np.reshape([known[chain] for chain in numbers if chain in known], (-1, *self.hits.shape[1:]))
        self.hits = np.concatenate([self.hits, new])
        return Moments.of(self.hits / self.schedule.samples)

    def run(self, chains: Sequence[int]) -> np.ndarray:
        """The inner and outer hit counts of the chains with these numbers."""
        return self.run_on(self.schedule, self.words(max(chains, default=0) + 1)[list(chains)])

    def run_on(self, schedule: Schedule, words: np.ndarray) -> np.ndarray:
        def score(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
            parts = [kernels.score(self.walk, schedule, masks, batch, stop) for masks in self.masks]
            return np.concatenate([part[: len(parts[-1])] for part in parts], axis=2)[:, :, : len(self.neutral)]

        batches = in_batches(words, self.mixing.events(schedule))
        return np.concatenate([self.hits[:0], *self.effort.time_limit.run(score, batches, "scoring chains")])

    def identity(self) -> str:
        process, rates = self.process, self.process.drift.rates
        digest = hashlib.sha256(
            repr((process.rule.name, process.bias_name, self.effort.stream, self.schedule)).encode()
        )
        for array in (self.masks, rates.indptr, rates.indices, rates.data):
            digest.update(array.tobytes())
        return digest.hexdigest()
