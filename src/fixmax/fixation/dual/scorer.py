"""Estimates from the dual: every seed set is scored on the same independent chains.

At any fixed time, P(inner meets S) ≤ fp(S) ≤ P(outer meets S). The interval takes its low end from the
inner sets and its high end from the outer sets, so too short a burn-in widens it and cannot bias it.
"""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import mixing_of, patience, walk_of
from fixmax.fixation.dual.schedule import FIRST_CHAINS, scoring_schedule
from fixmax.fixation.intervals import Estimate, margin, shortfall_notice
from fixmax.fixation.process import Process
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

_MOST_GROWTH = 8  # in one round, since an early estimate of the need is rough
_SEARCH_STEP = 1.1  # between the numbers of chains that are considered
_GAP_SHARE = 0.5  # of the tolerance; a wider gap between inner and outer means too short a burn-in
_CHAINS_THAT_SHOW_A_GAP = 5
_GAP_REACH = 0.6  # of a gap that stays: each side of the interval is then little more than half of it
_UNMIXED_PATIENCES = 20  # chains that have not mixed stop after a few seconds' worth of events
_MOST_CHAINS = 2e7  # their counts must fit in memory
_EVENTS_WITHOUT_A_HIT = 1e10  # a minute or two; a relative accuracy is then out of this method's reach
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
        self.known: dict[int, np.ndarray] = {}  # each chain's hits, by its number
        self.chains, self.chains_for_tol = FIRST_CHAINS, 0  # to be used, and those at which tol was met

    @property
    def schedule(self) -> Schedule:
        return scoring_schedule(self.mixing, self.walk.advantage, self.effort.tol)

    def estimates(self, effort: Effort | None = None) -> list[Estimate]:
        """Add chains until every interval is narrow enough, or until more would not help.

        Called again with more time or spare events in ``effort``, it goes on from where it stopped.
        """
        self.effort = effort or self.effort
        if not self.known and (ahead := chains_run_ahead(self.process)):  # the identity hashes the whole graph
            self.known = dict(ahead.get(self.identity(), {}))
        progress.next_round(0, 1, _MOST_GROWTH)
        while True:
            missing = [chain for chain in range(self.chains) if chain not in self.known]
            self.known.update(zip(missing, self.run(missing), strict=False))
            hits = np.array([self.known[chain] for chain in range(self.chains) if chain in self.known])
            hits = hits.reshape(-1, 2, self.set_count)
            means = hits / self.schedule.samples
            if self.effort.budget.ended():
                break
            if self.mixing.mixed and self._burn_in_is_short(means):
                self.mixing = self.mixing.twice_as_slow()
                self.known, self.chains, self.chains_for_tol = {}, FIRST_CHAINS, 0
                continue
            needed = self.chains_needed(means)
            if needed <= len(hits):
                break
            self.chains = min(needed, _MOST_GROWTH * len(hits))
            progress.next_round(len(hits), self.chains - len(hits), needed, self._conclude(means)[0])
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

    def _fp(self, means: np.ndarray) -> np.ndarray:
        met = means.mean(axis=(0, 1))
        return met if self.process.r >= 1 else 1 - met

    def _burn_in_is_short(self, means: np.ndarray) -> bool:
        """The gap is held to the tolerance, and to the relative one unless a few stray chains make all of it."""
        gaps = _gaps(means)
        common = np.count_nonzero(means[:, 1] > means[:, 0], axis=0) >= _CHAINS_THAT_SHOW_A_GAP
        return bool((gaps > _GAP_SHARE * np.where(common, self.effort.goal(self._fp(means)), self.effort.tol)).any())

    def chains_needed(self, means: np.ndarray) -> int:
        """For the absolute tolerance, and then as many more for the relative one as can be spared."""
        gaps, fp, cost = _gaps(means), self._fp(means), self.mixing.events(self.schedule)
        # No number of chains closes a gap, so the goal makes room for it.
        floor, most = _GAP_REACH * gaps, math.inf
        if not self.mixing.mixed and not self.effort.budget.limited:
            most = _UNMIXED_PATIENCES * patience(self.process) / cost
        chains = self._chains_to_reach(means, np.maximum(self.effort.tol, floor), most)
        goals = np.maximum(self.effort.goal(fp), floor)
        if chains > len(means) or (goals >= self.effort.tol).all():
            return chains
        self.chains_for_tol = self.chains_for_tol or chains
        spare = min(self.effort.spare_events, math.inf if fp.all() else _EVENTS_WITHOUT_A_HIT)
        return self._chains_to_reach(means, goals, min(most, self.chains_for_tol + spare / cost, _MOST_CHAINS))

    def _chains_to_reach(self, means: np.ndarray, goals: np.ndarray, most: float) -> int:
        values, chains = means.mean(axis=(0, 1)), len(means)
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
        found = [
            Estimate(value, low, high, "dual") for value, low, high in np.column_stack([values, lows, highs]).tolist()
        ]
        found = found if self.process.r >= 1 else [estimate.complement() for estimate in found]
        return [replace(estimate, notice=self._notice(estimate, len(means))) for estimate in found]

    def _notice(self, found: Estimate, chains: int) -> str | None:
        notice = shortfall_notice(found, self.effort, f"{chains} chains")
        if notice is None or self.mixing.mixed:
            return notice
        if self.effort.budget.ended():
            return f"{notice} The chains had not mixed by then."
        return (
            "The chains have not mixed: some part of the graph is reached only very slowly, through a weak edge, "
            "a near-trap or a long path. The interval is valid but wide; --max-seconds lets them try for longer."
        )

    def identity(self) -> str:
        digest = hashlib.sha256(repr((self.process.r, self.effort.stream, self.schedule)).encode())
        for array in (self.masks, *self.walk.graph):
            digest.update(array.tobytes())
        return digest.hexdigest()


def _gaps(means: np.ndarray) -> np.ndarray:
    return (means[:, 1] - means[:, 0]).mean(axis=0)
