"""Estimates the mean times from whole runs. Plain forward runs and flips both do so."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fixmax.fixation.questions.times import Times
from fixmax.fixation.shared.intervals import Interval
from fixmax.fixation.shared.means import UNKNOWN, Sums, cut_short_remark, relative_goals, written
from fixmax.fixation.shared.sampling import Sampler, Seen, notice, sample
from fixmax.runtime.effort import Effort

_FEWEST_FIXATIONS = 10  # with fewer, their spread is not known well enough for an interval


@dataclass(frozen=True)
class TimedRuns:
    """The totals of the steps that some runs took."""

    every: Sums = field(default_factory=Sums)
    fixing: Sums = field(default_factory=Sums)  # the runs in which the mutants fixed
    cut_short: int = 0  # how many were stopped before their end
    longest_run: float = 0.0

    @classmethod
    def of(cls, steps: np.ndarray, has_fixed: np.ndarray, is_cut_short: np.ndarray) -> TimedRuns:
        return cls(Sums.of(steps), Sums.of(steps[has_fixed]), int(is_cut_short.sum()), float(steps.max(initial=0)))

    def __add__(self, other: TimedRuns) -> TimedRuns:
        return TimedRuns(
            self.every + other.every,
            self.fixing + other.fixing,
            self.cut_short + other.cut_short,
            max(self.longest_run, other.longest_run),
        )


class TimeSampler(Sampler):
    """A draw is one whole run. The time to absorption is the firm goal, and that to fixation the wished one.

    A subclass must set ``method``, and implement ``run`` and ``longest_mean``.
    """

    noun = "runs"
    first = 64
    method: str

    def __init__(self, effort: Effort) -> None:
        super().__init__(effort)
        self.timed = TimedRuns()

    @abstractmethod
    def run(self, count: int) -> TimedRuns:
        """Make so many more runs, and add their work to ``spent``."""

    @abstractmethod
    def longest_mean(self) -> float:
        """Judge the mean steps from the slowest start. The high end allows for an unseen run that takes so long."""

    def times(self) -> Times:
        """Sample, and give the result."""
        why_wide = notice(self, sample(self))
        if why_wide:
            why_wide += cut_short_remark(self.timed.cut_short)
        return Times.of(*self.means(), self.method, why_wide)

    def draw(self, count: int) -> None:
        self.timed += self.run(count)
        self.drawn = self.timed.every.count
        if self.timed.cut_short:  # further runs would be cut short too
            self.most = self.drawn

    def intervals(self) -> Seen:
        return Seen.of(*self.means())

    def goals(self, seen: Seen) -> tuple[Any, Any]:
        wished = relative_goals(seen, self.effort)
        return np.array([wished[0], math.inf]), wished

    def means(self) -> tuple[Interval, Interval]:
        """Give the mean steps to absorption, and to fixation."""
        timed = self.timed
        longest = self.longest_mean()
        steps = timed.every.mean(longest, timed.cut_short)
        if timed.fixing.count < _FEWEST_FIXATIONS:
            return steps, UNKNOWN
        # A run that was cut short may have been on its way to fixation, so the high end counts it as one that was.
        fixation = timed.fixing.mean(longest)
        owed = timed.cut_short * (longest + timed.longest_run) / timed.fixing.count if timed.cut_short else 0
        return steps, replace(fixation, high=fixation.high + owed)

    def so_far(self) -> str:
        return written(self.means()[0], self.method)

    def difficulty(self) -> str:
        fixed = self.timed.fixing.count
        return f"The mutants took over in {fixed:,} of {self.drawn:,} runs, too few to tell their time"

    def advice(self) -> str:
        if self.timed.fixing.count:
            return super().advice()
        return "`estimate` says how rare that is. --rtol allows some minutes, which will not help if it is far rarer."
