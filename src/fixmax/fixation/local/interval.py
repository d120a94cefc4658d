"""The interval from two kinds of local run, and how many of each would make it narrow enough.

fp is the chance of reaching a low level, times the chance of fixing from there. All runs measure the first factor.
The long ones bound the second: from below if they meet the inner set, and from above if they meet the outer.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from fixmax.fixation.intervals import Estimate, binomial_interval
from fixmax.fixation.local.runs import Tally
from fixmax.fixation.sampling import FEWEST_THAT_SHOW_A_GAP, GAP_SHARE


@dataclass(frozen=True)
class Survival:
    """The shares that the runs have shown, whatever their number."""

    reached: float  # of all runs
    inner: float  # of the long runs that reached the low level
    outer: float

    @classmethod
    def of(cls, short: Tally, long: Tally, rung: int) -> Survival:
        survivors = int(long.reached[rung])
        reached = (int(short.reached[0]) + survivors) / max(1, short.runs + long.runs)
        return cls(reached, long.inner / survivors, long.outer / survivors) if survivors else cls(reached, 0, 1)

    @property
    def value(self) -> float:
        return self.reached * (self.inner + self.outer) / 2

    @property
    def gap(self) -> float:
        """The part of the interval that more runs would not close."""
        return self.reached * (self.outer - self.inner)

    def estimate(self, runs: float, long_survivors: float) -> Estimate:
        """Each factor has an exact binomial interval. They are independent, so relative errors add as squares."""
        least, most = _interval(self.reached, runs)
        inner, outer = _interval(self.inner, long_survivors)[0], _interval(self.outer, long_survivors)[1]
        low, high = least * inner, most * outer
        if low:
            low = self.reached * self.inner / _combined(least / self.reached, inner / self.inner)
        if self.reached * self.outer:
            high = min(high, self.reached * self.outer * _combined(most / self.reached, outer / self.outer))
        return Estimate(self.value, low, high, "local")


def stops_too_soon(long: Tally, goal: float) -> bool:
    """So many runs neither die out nor meet the inner set that the goal is out of reach."""
    misses = long.outer - long.inner
    return misses >= FEWEST_THAT_SHOW_A_GAP and misses / long.runs > GAP_SHARE * goal


def _interval(share: float, trials: float) -> tuple[float, float]:
    return binomial_interval(share * trials, trials)


def _combined(first: float, second: float) -> float:
    return math.exp(math.hypot(math.log(first), math.log(second)))
