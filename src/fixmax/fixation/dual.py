"""Estimates from the dual: every seed set is scored on the same independent chains.

At any fixed time, P(inner meets S) ≤ fp(S) ≤ P(outer meets S). The interval takes its low end from the
inner sets and its high end from the outer sets, so too short a burn-in widens it and cannot bias it.
"""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation import dual_kernels
from fixmax.fixation.budget import Budget
from fixmax.fixation.chains import dual_walk, patience, pilot
from fixmax.fixation.dual_kernels import Schedule
from fixmax.fixation.intervals import UNSEEN, Estimate, margin
from fixmax.fixation.neutral import neutral_law
from fixmax.fixation.streams import Stream
from fixmax.network import Network

FIRST_CHAINS = 32


@dataclass(frozen=True)
class Shard:
    """Chains that were run ahead of time. They are used only by the very estimate that they were run for."""

    identity: str
    chains: np.ndarray
    hits: np.ndarray


class Scorer:
    """Scores seed sets, none of them empty or full, at one bias."""

    def __init__(
        self,
        network: Network,
        sets: Sequence[np.ndarray],
        r: float,
        tol: float,
        stream: Stream,
        budget: Budget,
    ) -> None:
        self.r, self.tol, self.stream, self.budget, self.set_count = r, tol, stream, budget, len(sets)
        self.walk = dual_walk(network, r)
        # Below r = 1 the mutants fix unless the dual meets the residents.
        self.masks = np.zeros((math.ceil(len(sets) / 64), network.n), np.uint64)
        self.neutral = np.empty(len(sets))
        for index, nodes in enumerate(sets):
            inside = np.full(network.n, r < 1)
            inside[nodes] = r >= 1
            self.masks[index // 64, inside] |= np.uint64(1 << index % 64)
            self.neutral[index] = min(1.0, neutral_law(network)[inside].sum())
        self.mixing = pilot(self.walk, stream.child("pilot"), budget.share(0.4))
        self.schedule = self._schedule()

    def estimates(self, shards: Iterable[Shard] = ()) -> list[Estimate]:
        """Add chains until every interval is narrow enough, or until more would not help."""
        shards = list(shards)
        identity = self._identity() if shards else None  # it hashes the whole graph
        known = {
            int(chain): hits
            for shard in shards
            if shard.identity == identity
            for chain, hits in zip(shard.chains, shard.hits, strict=True)
        }
        hits, wanted = np.empty((0, 2, self.set_count), np.int64), FIRST_CHAINS
        while True:
            missing = [chain for chain in range(len(hits), wanted) if chain not in known]
            known.update(zip(missing, self.run(missing), strict=False))
            hits = np.array([known[chain] for chain in range(wanted) if chain in known]).reshape(-1, *hits.shape[1:])
            means = hits / self.schedule.samples
            if self.budget.ended():
                break
            if self.mixing.mixed and _gaps(means).max() > self.tol / 2:
                self._lengthen_burn_in()
                known, hits, wanted = {}, hits[:0], FIRST_CHAINS
                continue
            wanted = min(self._chains_needed(means), 8 * len(hits))
            if wanted <= len(hits):
                break
        return self._conclude(means)

    def shard(self, index: int, count: int) -> Shard:
        """One of ``count`` even parts of the chains that ``estimates`` is expected to need."""
        trial = self.schedule._replace(samples=max(1, self.schedule.samples // 8))
        means = self._run(trial, self.stream.child("trial").seeds(FIRST_CHAINS)) / trial.samples
        centre = means.mean(axis=0)
        scaled = centre + (means - centre) * math.sqrt(trial.samples / self.schedule.samples)
        chains = range(index, math.ceil(1.2 * self._chains_needed(scaled)), count)
        return Shard(self._identity(), np.array(chains, np.int64), self.run(chains))

    def run(self, chains: Sequence[int]) -> np.ndarray:
        """The inner and outer hit counts of the chains with these numbers."""
        seeds = self.stream.child("chains", self.schedule.burn_in).seeds(max(chains, default=0) + 1)
        return self._run(self.schedule, seeds[list(chains)])

    def _run(self, schedule: Schedule, seeds: np.ndarray) -> np.ndarray:
        def score(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
            parts = [dual_kernels.score(self.walk, schedule, masks, batch, stop) for masks in self.masks]
            return np.concatenate([part[: len(parts[-1])] for part in parts], axis=2)[:, :, : self.set_count]

        step = max(1, min(int(3e5 / (1 + self.mixing.events(schedule))), len(seeds) // 16))
        batches = [seeds[first : first + step] for first in range(0, len(seeds), step)]
        empty = np.empty((0, 2, self.set_count), np.int64)
        return np.concatenate([empty, *self.budget.run(score, batches, "scoring chains")])

    def _schedule(self) -> Schedule:
        mixing = self.mixing
        # A look costs a few events. Large sets change fast, and so does everything under a strong bias.
        spacing = max(0.125, min(8.0, 10 / math.sqrt(mixing.size) / self.walk.r**2, mixing.memory / 8))
        if not mixing.mixed:
            window = mixing.burn_in
        elif mixing.burn_in_events > 5e6:
            window = 2 * mixing.burn_in  # short chains, so that an interrupted run has some to show
        else:
            # Long enough for the first chains to rule out rare states, and for the set-up not to count.
            blocks = UNSEEN / self.tol / FIRST_CHAINS
            window = max(min(1.05 * blocks * mixing.memory, 2e7 / mixing.size), 2 * mixing.burn_in, 8000 / mixing.size)
        return Schedule(float(mixing.burn_in), spacing, max(1, math.ceil(window / spacing)))

    def _lengthen_burn_in(self) -> None:
        """The pilot was lucky: some chains take far longer to forget their start."""
        old = self.mixing
        self.mixing = replace(
            old, burn_in=2 * old.burn_in, memory=2 * old.memory, burn_in_events=2 * old.burn_in_events
        )
        self.schedule = self._schedule()

    def _bounds(self, means: np.ndarray, chains: int) -> tuple[np.ndarray, np.ndarray]:
        """The intervals that so many chains would give, if they were like these."""
        if len(means) < 2:
            return self.neutral, np.ones(self.set_count)
        (inner, outer), spread = means.mean(axis=0), means.std(axis=0, ddof=1)
        blocks = chains * self.mixing.blocks(self.schedule)
        low = inner - margin(spread[0], inner, chains, blocks)
        high = outer + margin(spread[1], 1 - outer, chains, blocks)
        return np.maximum(low, 0), np.minimum(high, 1)

    def _chains_needed(self, means: np.ndarray) -> int:
        gaps, values, chains = _gaps(means), means.mean(axis=(0, 1)), len(means)
        goals, most = np.maximum(self.tol, gaps), math.inf
        if not self.mixing.mixed:
            # No number of chains closes the gap, so stop when the sampling error is small beside it.
            goals = np.maximum(self.tol, 0.6 * gaps)
            if not self.budget.limited:
                most = 20 * patience(self.walk) / self.mixing.events(self.schedule)
        while chains < most:
            low, high = self._bounds(means, chains)
            if np.all(np.maximum(values - low, high - values) <= goals):
                break
            chains = math.ceil(1.1 * chains)
        return chains

    def _conclude(self, means: np.ndarray) -> list[Estimate]:
        lows, highs = self._bounds(means, len(means))
        # A bias can only help the fitter type, so the neutral value is a floor.
        lows = np.where(self.neutral < highs, np.maximum(lows, self.neutral), lows)
        values = np.clip(means.mean(axis=(0, 1)), lows, highs) if len(means) > 1 else (lows + highs) / 2
        if reason := self.budget.ended():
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
                notice if max(value - low, high - value) > self.tol else None,
            )
            for value, low, high in zip(values, lows, highs, strict=True)
        ]
        return estimates if self.r >= 1 else [estimate.complement() for estimate in estimates]

    def _identity(self) -> str:
        digest = hashlib.sha256(repr((self.r, self.stream, self.schedule)).encode())
        for array in (self.masks, *self.walk.graph):
            digest.update(array.tobytes())
        return digest.hexdigest()


def _gaps(means: np.ndarray) -> np.ndarray:
    return (means[:, 1] - means[:, 0]).mean(axis=0)
