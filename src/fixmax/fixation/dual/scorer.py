"""Estimates from the dual: every seed set is scored on the same independent chains.

At any fixed time, P(inner meets S) ≤ fp(S) ≤ P(outer meets S). The interval takes its low end from the
inner sets and its high end from the outer sets, so too short a burn-in widens it and cannot bias it.
"""

import hashlib
import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import mixing_of, patience, walk_of
from fixmax.fixation.dual.schedule import FIRST_CHAINS, scoring_schedule
from fixmax.fixation.intervals import Estimate, margin
from fixmax.fixation.process import Process
from fixmax.runtime.effort import Effort

_MOST_GROWTH = 8  # in one round, since an early estimate of the need is rough
_SEARCH_STEP = 1.1  # between the numbers of chains that are considered
_GAP_SHARE = 0.5  # of the tolerance; a wider gap between inner and outer means too short a burn-in
# No number of unmixed chains closes the gap. They stop when each side of the interval is little more than half of
# it, or after a few seconds' worth of events.
_UNMIXED_REACH, _UNMIXED_PATIENCES = 0.6, 20
# A batch of chains is one call of the kernel: long enough for the call not to count, and with enough to share out.
_BATCH_EVENTS, _FEWEST_BATCHES = 3e5, 16


def estimates(process: Process, sets: Sequence[np.ndarray], effort: Effort) -> list[Estimate]:
    return Scorer(process, sets, effort).estimates()


def chains_run_ahead(process: Process) -> dict[str, dict[int, np.ndarray]]:
    """For a scorer's identity, the hits of the chains that it need not run."""
    return process.once("chains run ahead", dict)


class Scorer:
    """Scores seed sets, none of them empty or full, at one bias."""

    def __init__(self, process: Process, sets: Sequence[np.ndarray], effort: Effort) -> None:
        self.process, self.effort, self.set_count = process, effort, len(sets)
        self.walk = walk_of(process)
        # The fitter type fixes if the dual meets it.
        self.masks = np.zeros((math.ceil(len(sets) / 64), process.n), np.uint64)
        self.neutral = np.empty(len(sets))
        for index, nodes in enumerate(sets):
            fitter = process.fitter_nodes(nodes)
            self.masks[index // 64, fitter] |= np.uint64(1 << index % 64)
            self.neutral[index] = min(1.0, process.neutral[fitter].sum())
        self.mixing = mixing_of(process, effort)

    @property
    def schedule(self) -> Schedule:
        return scoring_schedule(self.mixing, self.walk.advantage, self.effort.tol)

    def estimates(self) -> list[Estimate]:
        """Add chains until every interval is narrow enough, or until more would not help."""
        ahead = chains_run_ahead(self.process)
        known = dict(ahead.get(self.identity(), {})) if ahead else {}  # the identity hashes the whole graph
        hits, wanted = np.empty((0, 2, self.set_count), np.int64), FIRST_CHAINS
        while True:
            missing = [chain for chain in range(len(hits), wanted) if chain not in known]
            known.update(zip(missing, self.run(missing), strict=False))
            hits = np.array([known[chain] for chain in range(wanted) if chain in known]).reshape(-1, *hits.shape[1:])
            means = hits / self.schedule.samples
            if self.effort.budget.ended():
                break
            if self.mixing.mixed and _gaps(means).max() > _GAP_SHARE * self.effort.tol:
                self.mixing = self.mixing.twice_as_slow()
                known, hits, wanted = {}, hits[:0], FIRST_CHAINS
                continue
            wanted = min(self.chains_needed(means), _MOST_GROWTH * len(hits))
            if wanted <= len(hits):
                break
        return self._conclude(means)

    def run(self, chains: Sequence[int]) -> np.ndarray:
        """The inner and outer hit counts of the chains with these numbers."""
        seeds = self.effort.stream.child("chains", self.schedule.burn_in).seeds(max(chains, default=0) + 1)
        return self.run_on(self.schedule, seeds[list(chains)])

    def run_on(self, schedule: Schedule, seeds: np.ndarray) -> np.ndarray:
        def score(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
            parts = [kernels.score(self.walk, schedule, masks, batch, stop) for masks in self.masks]
            return np.concatenate([part[: len(parts[-1])] for part in parts], axis=2)[:, :, : self.set_count]

        step = max(1, min(int(_BATCH_EVENTS / (1 + self.mixing.events(schedule))), len(seeds) // _FEWEST_BATCHES))
        batches = [seeds[first : first + step] for first in range(0, len(seeds), step)]
        empty = np.empty((0, 2, self.set_count), np.int64)
        return np.concatenate([empty, *self.effort.budget.run(score, batches, "scoring chains")])

    def _bounds(self, means: np.ndarray, chains: int) -> tuple[np.ndarray, np.ndarray]:
        """The intervals that so many chains would give, if they were like these."""
        if len(means) < 2:
            return self.neutral, np.ones(self.set_count)
        (inner, outer), spread = means.mean(axis=0), means.std(axis=0, ddof=1)
        blocks = chains * self.mixing.blocks(self.schedule)
        low = inner - margin(spread[0], inner, chains, blocks)
        high = outer + margin(spread[1], 1 - outer, chains, blocks)
        return np.maximum(low, 0), np.minimum(high, 1)

    def chains_needed(self, means: np.ndarray) -> int:
        gaps, values, chains = _gaps(means), means.mean(axis=(0, 1)), len(means)
        goals, most = np.maximum(self.effort.tol, gaps), math.inf
        if not self.mixing.mixed:
            goals = np.maximum(self.effort.tol, _UNMIXED_REACH * gaps)
            if not self.effort.budget.limited:
                most = _UNMIXED_PATIENCES * patience(self.process) / self.mixing.events(self.schedule)
        while chains < most:
            low, high = self._bounds(means, chains)
            if np.all(np.maximum(values - low, high - values) <= goals):
                break
            chains = math.ceil(_SEARCH_STEP * chains)
        return chains

    def _conclude(self, means: np.ndarray) -> list[Estimate]:
        lows, highs = self._bounds(means, len(means))
        # A bias can only help the fitter type, so the neutral value is a floor.
        lows = np.where(self.neutral < highs, np.maximum(lows, self.neutral), lows)
        values = np.clip(means.mean(axis=(0, 1)), lows, highs) if len(means) > 1 else (lows + highs) / 2
        if reason := self.effort.budget.ended():
            notice = f"{reason} after {len(means)} chains, so the interval is wider than was asked."
            notice += "" if self.mixing.mixed else " The chains had not mixed by then."
        else:
            notice = (
                "The chains have not mixed: some part of the graph is reached only very slowly, through a weak edge, "
                "a near-trap or a long path. The interval is valid but wide; --max-seconds lets them try for longer."
            )
        estimates = [
            Estimate(
                float(value),
                float(low),
                float(high),
                "dual",
                notice if max(value - low, high - value) > self.effort.tol else None,
            )
            for value, low, high in zip(values, lows, highs, strict=True)
        ]
        return estimates if self.process.r >= 1 else [estimate.complement() for estimate in estimates]

    def identity(self) -> str:
        digest = hashlib.sha256(repr((self.process.r, self.effort.stream, self.schedule)).encode())
        for array in (self.masks, *self.walk.graph):
            digest.update(array.tobytes())
        return digest.hexdigest()


def _gaps(means: np.ndarray) -> np.ndarray:
    return (means[:, 1] - means[:, 0]).mean(axis=0)
