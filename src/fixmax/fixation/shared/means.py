"""Means of times, which have no upper limit, and their 95% intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.shared.floats import PRINTED_ERROR
from fixmax.fixation.shared.intervals import UNSEEN, Interval, students_margin
from fixmax.runtime.effort import Effort

UNKNOWN = Interval(math.nan, 0.0, math.inf)


def written(mean: Interval, method: str) -> str:
    """Put a mean into words, with the digits that its interval supports."""
    width = mean.high - mean.low
    if math.isnan(mean.value):
        return "unknown"
    if method == "exact" and width <= 10 * PRINTED_ERROR * mean.value:
        is_last_digit_in_doubt = width > 2 * PRINTED_ERROR * mean.value
        digits = round(-math.log10(PRINTED_ERROR)) - is_last_digit_in_doubt
        return f"{_rounded(mean.value, digits)} (exact)"
    if mean.high == math.inf:
        return f"at least {_rounded(mean.low, 3)} (95% bound, {method})"
    shared_digits = math.ceil(math.log10(mean.high / width)) if width > 0 else 1
    value, low, high = (_rounded(number, 2 + max(1, shared_digits)) for number in mean.numbers)
    if method == "exact":  # a value that is small beside the solver's error has no more digits than its bounds
        return f"{value} (solved, within {low} to {high})" if mean.low else f"at most {high} (solved)"
    return f"{value} (95% interval {low} to {high}, {method})"


def _rounded(number: float, digits: int) -> str:
    return f"{float(f'{number:.{digits}g}'):,.15g}"


def relative_goals(seen: Interval, effort: Effort) -> np.ndarray:
    """Give the reach that both tolerances allow for each mean. It is 0 for one that has not been seen yet."""
    return effort.goal(np.nan_to_num(seen.value))


def cut_short_remark(count: int) -> str:
    return f" {count:,} were cut short, and count with the time that they had taken." if count else ""


@dataclass(frozen=True)
class Sums:
    """Running sums of a sample, which is too large to keep."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0

    @classmethod
    def of(cls, values: np.ndarray) -> Sums:
        return cls(len(values), float(values.sum(dtype=float)), float(np.square(values, dtype=float).sum()))

    def __add__(self, other: Sums) -> Sums:
        return Sums(self.count + other.count, self.total + other.total, self.squares + other.squares)

    def mean(self, longest: float, cut_short: int = 0) -> Interval:
        """Give the mean and its interval. ``longest`` is about the most that the mean could be, from the worst start.

        Student's margin covers what was seen. The high end also allows for a kind of run that is too rare to have
        been seen and takes that long, and gives each run that was ``cut_short`` that much more.
        """
        if self.count < 2:
            return UNKNOWN
        value = self.total / self.count
        variance = max(0.0, self.squares - self.count * value**2) / (self.count - 1)
        seen = float(students_margin(math.sqrt(variance / self.count), self.count))
        unseen = UNSEEN * longest / self.count
        owed = cut_short * longest / self.count if cut_short else 0.0
        return Interval(value, max(0.0, value - seen), value + owed + unseen / 2 + math.hypot(seen, unseen / 2))
