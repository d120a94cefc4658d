"""Estimates from the dual: every seed set is scored on the same independent chains.

A *hit* is a look at which the dual meets the nodes on which the fitter type starts.
"""

import hashlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fixmax.fixation.methods.dual import kernels
from fixmax.fixation.methods.dual.chains import Chains, Moments
from fixmax.fixation.methods.dual.kernels import Schedule
from fixmax.fixation.methods.dual.summed import NodeScorer, RandomScorer
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import EveryNode, RandomSeeds, Seeds, neutral_limit
from fixmax.fixation.shared.intervals import Estimate
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import in_batches


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Estimate the fp of each seed set from chains of the dual."""
    return scorer_for(process, sets, effort).estimates()


def scorer_for(process: Process, sets: Sequence[Any], effort: Effort) -> Chains:
    """Give the sampler that suits this kind of start."""
    if isinstance(sets, EveryNode):
        return NodeScorer(process, effort)
    if isinstance(sets[0], RandomSeeds):
        (seeds,) = sets
        return RandomScorer(process, seeds, effort)
    return Scorer(process, sets, effort)


@kept
def chains_run_ahead(process: Process) -> dict[str, dict[int, np.ndarray]]:
    """Give the process's store of chains from ``shards``: their hits, by a scorer's identity and the chain's number."""
    return {}


class Scorer(Chains):
    """Scores seed sets, none of them empty or full, at one bias."""

    def __init__(self, process: Process, sets: Sequence[np.ndarray], effort: Effort) -> None:
        # Each row of masks serves 64 sets. A node has a set's bit if the fitter type starts on it.
        self.masks = np.zeros((math.ceil(len(sets) / 64), process.n), np.uint64)
        for index, seeds in enumerate(sets):
            row, bit = divmod(index, 64)
            is_fitter = process.sides.fitter_nodes(process.n, seeds) > 0
            self.masks[row, is_fitter] |= np.uint64(1 << bit)
        neutral_fps = np.array([neutral_limit(process, seeds) for seeds in sets])
        super().__init__(process, neutral_fps, effort, sets)

    def clear(self) -> None:
        super().clear()
        self.hits = np.empty((0, 2, len(self.neutral_fps)), np.int64)  # by chain, inner or outer, and seed set
        store = chains_run_ahead(self.process)
        self.ahead = store.get(self.identity(), {}) if store else {}  # the identity is slow to find

    def add(self, numbers: range) -> Moments:
        missing = [chain for chain in numbers if chain not in self.ahead]
        new_hits = self.run(missing)
        if self.ahead:
            # Keep the chains in order, so that the rounding is the same as if none had been run ahead.
            known = self.ahead | dict(zip(missing, new_hits, strict=False))
            in_order = [known[chain] for chain in numbers if chain in known]
            new_hits = np.reshape(in_order, (-1, *self.hits.shape[1:]))
        self.hits = np.concatenate([self.hits, new_hits])
        return Moments.of(self.hits / self.schedule.samples)

    def run(self, chains: Sequence[int]) -> np.ndarray:
        """Run the chains with these numbers, and give their inner and outer hits."""
        words = self.words(max(chains, default=0) + 1)
        return self.run_on(self.schedule, words[list(chains)])

    def run_on(self, schedule: Schedule, words: np.ndarray) -> np.ndarray:
        """Run a chain for each random word, as far as the time allows, and give their inner and outer hits."""

        def score(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
            # The same chains are run again for each 64 sets. If they are stopped, the last run has the fewest.
            parts = [kernels.score(self.walk, schedule, masks, batch, stop) for masks in self.masks]
            finished = len(parts[-1])
            hits = np.concatenate([part[:finished] for part in parts], axis=2)
            return hits[:, :, : len(self.neutral_fps)]

        batches = in_batches(words, self.mixing.events(schedule))
        hits_by_batch = self.effort.time_limit.run(score, batches, "scoring chains")
        no_hits = self.hits[:0]  # gives the result its shape if no batch was run
        return np.concatenate([no_hits, *hits_by_batch])

    def identity(self) -> str:
        """Give a hash of all that decides the chains' hits, so that stored chains serve only their own estimate."""
        process = self.process
        rates = process.drift.rates
        settings = (process.rule.name, process.bias_name, self.effort.stream, self.schedule)
        digest = hashlib.sha256(repr(settings).encode())
        for array in (self.masks, process.demes.first_members, rates.indptr, rates.indices, rates.data):
            digest.update(array.tobytes())
        return digest.hexdigest()
