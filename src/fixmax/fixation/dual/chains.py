"""Intervals from independent chains of the dual, which are added until each interval is narrow enough.

At any fixed time, P(inner meets S) ≤ fp(S) ≤ P(outer meets S). The interval takes its low end from the
inner sets and its high end from the outer sets, so too short a burn-in widens it and cannot bias it.
Until the conclusion, every chance here is that of the fitter type.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import mixing_of, patience, walk_of
from fixmax.fixation.dual.schedule import FIRST_CHAINS, scoring_schedule
from fixmax.fixation.intervals import SMALLEST_SOLVED, Estimate, margin, shortfall_notice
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


@dataclass(frozen=True)
class Moments:
    """What the chains have shown. The first row is for the inner sets and the second for the outer."""

    chains: int
    means: np.ndarray
    spreads: np.ndarray  # standard deviations between the chains
    parted: np.ndarray  # the chains in which inner and outer differ

    @classmethod
    def of(cls, each: np.ndarray) -> "Moments":
        """From each chain's own means."""
        parted = np.count_nonzero(each[:, 1] > each[:, 0], axis=0)
        if len(each) < 2:
            return cls(len(each), np.zeros(each.shape[1:]), np.zeros(each.shape[1:]), parted)
        return cls(len(each), each.mean(axis=0), each.std(axis=0, ddof=1), parted)

    @property
    def gaps(self) -> np.ndarray:
        return self.means[1] - self.means[0]


class Chains(ABC):
    """A subclass says what is counted at each look."""

    least = 0.0  # that one look can give

    def __init__(self, process: Process, neutral: np.ndarray, effort: Effort) -> None:
        """``neutral`` is the fp of each seed set at r = 1."""
        self.process, self.neutral, self.effort = process, neutral, effort
        self.walk, self.mixing = walk_of(process), mixing_of(process, effort)
        self.restart()

    def restart(self) -> None:
        self.chains, self.chains_for_tol = FIRST_CHAINS, 0  # to be used, and those at which tol was met

    @abstractmethod
    def moments(self) -> Moments:
        """Run those of the first ``self.chains`` that are still missing, as far as the budget allows."""

    def goals(self, fp: np.ndarray) -> np.ndarray:
        return self.effort.goal(fp)

    @property
    def schedule(self) -> Schedule:
        return scoring_schedule(self.mixing, self.walk.advantage, self.effort.tol)

    def words(self, count: int) -> np.ndarray:
        return self.effort.stream.child("chains", self.schedule.burn_in).seeds(count)

    def estimates(self, effort: Effort | None = None) -> list[Estimate]:
        """Add chains until every interval is narrow enough, or until more would not help.

        Called again with more time or spare events in ``effort``, it goes on from where it stopped.
        """
        self.effort = effort or self.effort
        progress.next_round(0, 1, _MOST_GROWTH)
        while True:
            seen = self.moments()
            if self.effort.budget.ended():
                break
            if self.mixing.mixed and self._burn_in_is_short(seen):
                self.mixing = self.mixing.twice_as_slow()
                self.restart()
                continue
            needed = self.chains_needed(seen)
            if needed <= seen.chains:
                break
            self.chains = min(needed, _MOST_GROWTH * seen.chains)
            value, low, high = max(self._intervals(seen).T.tolist())
            progress.next_round(seen.chains, self.chains - seen.chains, needed, Estimate(value, low, high, "dual"))
        return self._conclude(seen)

    def _bounds(self, seen: Moments, chains: int) -> tuple[np.ndarray, np.ndarray]:
        """The intervals that so many chains would give, if they were like these."""
        if seen.chains < 2:
            return np.zeros_like(self.neutral), np.ones_like(self.neutral)
        inner, outer = seen.means
        blocks = chains * self.mixing.blocks(self.schedule)
        low = inner - margin(seen.spreads[0], inner - self.least, chains, blocks)
        high = outer + margin(seen.spreads[1], 1 - outer, chains, blocks)
        return np.maximum(low, 0), np.minimum(high, 1)

    def _fp(self, seen: Moments) -> np.ndarray:
        met = seen.means.mean(axis=0)
        return met if self.process.r >= 1 else 1 - met

    def _burn_in_is_short(self, seen: Moments) -> bool:
        """The gap is held to the tolerance, and to the relative one unless a few stray chains make all of it."""
        goals = np.where(seen.parted >= _CHAINS_THAT_SHOW_A_GAP, self.goals(self._fp(seen)), self.effort.tol)
        return bool((seen.gaps > _GAP_SHARE * goals).any())

    def chains_needed(self, seen: Moments) -> int:
        """For the absolute tolerance, and then as many more for the relative one as can be spared."""
        wanted, cost = self.goals(self._fp(seen)), self.mixing.events(self.schedule)
        # No number of chains closes a gap, so the goal makes room for it.
        floor, most = _GAP_REACH * seen.gaps, math.inf
        if not self.mixing.mixed:
            most = _UNMIXED_PATIENCES * patience(self.process) / cost
        chains = self._chains_to_reach(seen, np.maximum(self.effort.tol, floor), most)
        goals = np.maximum(wanted, floor)
        if chains > seen.chains or (goals >= self.effort.tol).all():
            return chains
        self.chains_for_tol = self.chains_for_tol or chains
        spare = min(self.effort.spare_events, math.inf if wanted.all() else _EVENTS_WITHOUT_A_HIT)
        return self._chains_to_reach(seen, goals, min(most, self.chains_for_tol + spare / cost, _MOST_CHAINS))

    def _chains_to_reach(self, seen: Moments, goals: np.ndarray, most: float) -> int:
        values, chains = seen.means.mean(axis=0), seen.chains
        while chains < most:
            low, high = self._bounds(seen, chains)
            if np.all(np.maximum(values - low, high - values) <= goals):
                break
            chains = math.ceil(_SEARCH_STEP * chains)
        return chains

    def _intervals(self, seen: Moments) -> np.ndarray:
        """Rows of fp, its low ends and its high ends."""
        lows, highs = self._bounds(seen, seen.chains)
        # A bias can only help the fitter type, so the neutral value is a floor, or for r < 1 a ceiling.
        if self.process.r >= 1:
            lows = np.where(self.neutral < highs, np.maximum(lows, self.neutral), lows)
        else:
            lows, highs, ceiling = 1 - highs, 1 - lows, np.maximum(self.neutral, SMALLEST_SOLVED)
            highs = np.where(ceiling > lows, np.minimum(highs, ceiling), highs)
        values = np.clip(self._fp(seen), lows, highs) if seen.chains > 1 else (lows + highs) / 2
        return np.array([values, lows, highs])

    def _conclude(self, seen: Moments) -> list[Estimate]:
        columns = self._intervals(seen)
        found = [Estimate(value, low, high, "dual") for value, low, high in columns.T.tolist()]
        return [
            replace(estimate, notice=self._notice(estimate, seen.chains)) if estimate.reach > goal else estimate
            for estimate, goal in zip(found, self.goals(columns[0]), strict=True)
        ]

    def _notice(self, found: Estimate, chains: int) -> str | None:
        notice = shortfall_notice(found, self.effort, f"{chains} chains")
        if notice is None or self.mixing.mixed:
            return notice
        if self.effort.budget.ended():
            return f"{notice} The chains had not mixed by then."
        return (
            "The chains have not mixed: some part of the graph is reached only very slowly, through a weak edge, "
            "a near-trap or a long path. The interval is valid but wide. A generous --max-seconds lets them try for "
            "longer."
        )
