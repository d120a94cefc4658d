"""The interval from two kinds of local run, and how many of each would make it narrow enough.

fp is the chance of reaching a low level, times the chance of fixing from there. All runs measure the first factor.
The long ones bound the second: from below if they meet the inner set, and from above if they meet the outer.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from fixmax.fixation.intervals import Estimate, binomial_interval

_SEARCH_STEP = 1.15  # between the numbers of runs that are considered
_MOST_RUNS = 1e13  # far more than could be run; it ends the search for a goal that is out of reach


@dataclass(frozen=True)
class Shares:
    """What the runs have shown, whatever their number."""

    reached: float  # of all runs
    inner: float  # of the long runs that reached the low level
    outer: float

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

    def runs_needed(self, goal: float, runs: tuple[int, int], costs: tuple[float, float]) -> tuple[float, float]:
        """Short and long runs in all. Each step adds to the kind that narrows the interval more for its events."""

        def reach(short: float, long: float) -> float:
            return self.estimate(short + long, long * self.reached).reach

        short, long = map(float, runs)
        while (now := reach(short, long)) > goal and short + long < _MOST_RUNS:
            more_short, more_long = (_SEARCH_STEP - 1) * (short + long), (_SEARCH_STEP - 1) * long
            by_short = (now - reach(short + more_short, long)) / (more_short * costs[0])
            by_long = (now - reach(short, long + more_long)) / (more_long * costs[1])
            short, long = (short + more_short, long) if by_short > by_long else (short, long + more_long)
        return short, long


def _interval(share: float, trials: float) -> tuple[float, float]:
    return binomial_interval(share * trials, trials)  # type: ignore[arg-type]  # a forecast need not be whole


def _combined(first: float, second: float) -> float:
    return math.exp(math.hypot(math.log(first), math.log(second)))
