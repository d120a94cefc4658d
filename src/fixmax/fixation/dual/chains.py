"""Intervals from independent chains of the dual, which are added until each interval is narrow enough.

At any fixed time, P(inner meets S) ≤ fp(S) ≤ P(outer meets S). The interval takes its low end from the
inner sets and its high end from the outer sets, so too short a burn-in widens it and cannot bias it.
The chances in ``Moments`` are those of the fitter type.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import cause_of_slow_mixing, mixing_of, patience
from fixmax.fixation.dual.schedule import scoring_schedule
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.intervals import Estimate, margin
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import FEWEST_THAT_SHOW_A_GAP, Intervals, Sampler, notice, sample
from fixmax.runtime.effort import Effort

_UNMIXED_PATIENCES = 20  # chains that have not mixed stop after a few seconds' worth of events
_MOST_CHAINS = 2e7  # their counts must fit in memory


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


class Chains(Sampler):
    """A subclass says what is counted at each look."""

    noun = "chains"
    least = 0.0  # that one look can give

    def __init__(self, process: Process, neutral: np.ndarray, effort: Effort) -> None:
        """``neutral`` is the fp of each seed set at r = 1."""
        super().__init__(effort)
        self.process, self.neutral = process, neutral
        self.walk, self.mixing = walk_of(process), mixing_of(process, effort)
        self.most = _MOST_CHAINS if self.mixing.mixed else _UNMIXED_PATIENCES * patience(process) / self.cost()
        self.clear()

    def clear(self) -> None:
        self.started, self.drawn = 0, 0

    @abstractmethod
    def add(self, numbers: range) -> Moments:
        """Run the chains with these numbers, as far as the time allows. Gives what all have shown so far."""

    @property
    def schedule(self) -> Schedule:
        return scoring_schedule(self.mixing, self.process.advantage, self.effort.tol)

    def words(self, count: int) -> np.ndarray:
        return self.effort.stream.child("chains", self.schedule.burn_in).words(count)

    def estimates(self, effort: Effort | None = None) -> list[Estimate]:
        """Called again with more time or spare events in ``effort``, it goes on from where it stopped."""
        self.effort = effort or self.effort
        why_wide, seen = notice(self, sample(self)), self.intervals()
        rows = zip(*(column.tolist() for column in (*seen[:3], seen.reach > self.goals(seen)[1])), strict=True)
        return [Estimate(value, low, high, "dual", why_wide if is_wide else None) for value, low, high, is_wide in rows]

    def draw(self, count: int) -> None:
        self.seen = self.add(range(self.started, self.started + count))
        self.started, self.drawn, self.spent = self.started + count, self.seen.chains, self.spent + count * self.cost()

    def cost(self) -> float:
        return max(1.0, self.walk.event_cost * self.mixing.events(self.schedule))

    def intervals(self) -> Intervals:
        return self._intervals_after(self.drawn)

    def reach_after(self, draws: float) -> np.ndarray:
        return self._intervals_after(draws).reach

    def _intervals_after(self, chains: float) -> Intervals:
        seen, sides = self.seen, self.process.sides
        if seen.chains < 2:
            low, high = sides.fp_range(np.zeros_like(self.neutral), np.ones_like(self.neutral), self.neutral)
            return Intervals((low + high) / 2, low, high)
        (inner, outer), blocks = seen.means, chains * self.mixing.blocks(self.schedule)
        low = np.maximum(inner - margin(seen.spreads[0], inner - self.least, chains, blocks), 0)
        high = np.minimum(outer + margin(seen.spreads[1], 1 - outer, chains, blocks), 1)
        low, high = sides.fp_range(low, high, self.neutral)
        return Intervals(np.clip(sides.other_view((inner + outer) / 2), low, high), low, high, seen.gaps)

    def cost_of_restart(self, wished: Any) -> float | None:
        """A gap between inner and outer of over half the goal means too short a burn-in."""
        goals = np.where(self.seen.parted >= FEWEST_THAT_SHOW_A_GAP, wished, self.effort.tol)
        return self.first * self.cost() if self.mixing.mixed and (self.seen.gaps > goals / 2).any() else None

    def restart(self) -> None:
        self.mixing = self.mixing.twice_as_slow()
        self.clear()

    def so_far(self) -> Estimate:
        value, low, high = max(np.transpose(self.intervals()[:3]).tolist())
        return Estimate(value, low, high, "dual")

    def obstacle(self) -> str | None:
        if self.mixing.mixed:
            return None
        return (
            f"The chains have not mixed: {cause_of_slow_mixing(self.process, self.effort)}. "
            "The interval is valid but wide. A generous --max-seconds lets them try for longer."
        )
