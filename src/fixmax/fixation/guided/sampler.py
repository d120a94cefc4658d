"""fp for r < 1, from independent groups of guided runs.

Too small a group is usually far too low, and now and then far too high. The spread of a few such results would make
a narrow, wrong interval. So groups are made larger until their results lie close together, and only then count.
Under a poor guide even that is not enough. Such runs err low, so they still give a lower bound.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from fixmax.fixation.floats import STRICT_ERROR
from fixmax.fixation.guided.groups import Groups
from fixmax.fixation.guided.guide import leaning_to_sources, pulls_of
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Sampler, notice, sample
from fixmax.fixation.starts import Seeds, neutral_limit, one_by_one
from fixmax.runtime.effort import Effort

FIRST_GROUPS = 24  # fewer can lie close together by chance, so a round that is cut short gives only a range
FEWEST = 8  # runs in a group
_FEWEST_EVENTS = 5e5  # in a group. Where runs are cheap, many of them are a free guard against a rare heavy one.
_WIDEST_SPREAD = 0.7  # the standard deviation of the groups' logarithms, up to which they are trusted
_CHECK_EVENTS = 6e7  # for a second guide: a tenth of a second
# Of the margin. The rare runs that matter most are under-represented, so a nominal 95% would cover less than that.
_LEVEL = 0.995
# Of one run's log weight. Runs that all weigh alike, as they do near fp = 1, may just not have met a rare loss yet.
_LEAST_VARIANCE = 0.25
_POOR_GUIDE = (
    "At so strong a handicap, guided runs may miss the likeliest route to fixation on this graph, "
    "so they give only a lower bound."
)


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    pulls = pulls_of(process, effort)
    return one_by_one(sets, effort.child("guided"), lambda seeds, own: _checked(Groups(process, pulls), seeds, own))


def is_only_a_range(found: Estimate, process: Process, seeds: Seeds) -> bool:
    """Tell whether guided runs gave no high end of their own."""
    return bool(found.notice) and found.high >= neutral_limit(process, seeds) * (1 - STRICT_ERROR)


def _checked(groups: Groups, seeds: Seeds, effort: Effort) -> Estimate:
    """A guide that misses a route to fixation can give too low a value with no misfit. So a second one is tried."""
    if 4 * FEWEST**2 * groups.events_in_a_run() > _CHECK_EVENTS:  # too few runs to show anything
        return _GuidedRuns(groups, seeds, effort).estimate()
    # The check goes first, so that no time limit can leave an interval without it.
    other = Groups(groups.process, leaning_to_sources(groups.process, groups.pulls))
    runs = other.runs_within(_CHECK_EVENTS / FEWEST, seeds, effort)
    logs = other.run([seeds] * FEWEST, runs, effort.stream.child("check"), effort.time_limit)
    found = _GuidedRuns(groups, seeds, effort).estimate()
    if interval(logs, runs, 1.0).log10_fp <= found.log10_high or is_only_a_range(found, groups.process, seeds):
        return found
    second = _GuidedRuns(other, seeds, effort.child("second guide")).estimate()
    if second.log10_fp <= found.log10_high and not effort.time_limit.ended():
        return found
    # The second guide may be too low as well.
    higher = max(found, second, key=lambda each: each.log10_fp)
    lower_bound = Estimate.from_logs(
        math.log(10) * higher.log10_fp,
        math.log(10) * max(found.log10_low, second.log10_low),
        math.log(neutral_limit(groups.process, seeds)),
        "guided",
    )
    notice = (
        "Runs under two guides disagree, as they can where one part of a graph feeds another through weak edges. "
        "So they give only a lower bound."
    )
    return replace(lower_bound, notice=notice)


class _GuidedRuns(Sampler):
    """A draw is one group."""

    noun, first = "groups of guided runs", FIRST_GROUPS

    def __init__(self, groups: Groups, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.groups, self.seeds, self.ceiling = groups, seeds, neutral_limit(groups.process, seeds)
        self.runs = min(groups.most_runs, max(FEWEST, groups.runs_within(_FEWEST_EVENTS, seeds, effort)))
        self.logs, self.found, self.group_cost = np.empty(0), interval(np.empty(0), self.runs, self.ceiling), 1.0

    def estimate(self) -> Estimate:
        why_wide = notice(self, sample(self))
        return replace(self.found, notice=why_wide)

    def draw(self, count: int) -> None:
        before, stream = self.groups.spent, self.effort.stream.child(self.runs, self.drawn)
        self.logs = np.r_[self.logs, self.groups.run([self.seeds] * count, self.runs, stream, self.effort.time_limit)]
        self.drawn, self.spent, self.group_cost = (
            len(self.logs),
            self.groups.spent,
            (self.groups.spent - before) / count,
        )
        if self.drawn >= FEWEST or not self.found.low:  # or else the smaller groups before these said more
            self.found = interval(self.logs, self.runs, self.ceiling, self.groups.guide_is_poor)

    def cost(self) -> float:
        return max(1.0, self.group_cost)

    def so_far(self) -> Estimate:
        return self.found

    def intervals(self) -> Intervals:
        found = self.found
        if self.groups.guide_is_poor or not is_trusted(self.logs):
            return Intervals.of((found.value, found.low, found.high), trusted=False)
        low, high = 10 ** (found.log10_low - found.log10_fp), 10 ** (found.log10_high - found.log10_fp)
        return Intervals.of((1.0, low, high), unit=found.value)

    def cost_of_restart(self, wished: Any) -> float | None:
        if self.groups.guide_is_poor:
            return math.inf
        if is_trusted(self.logs):
            return None
        if np.isnan(self.logs).any() or self.runs >= self.groups.most_runs:
            return math.inf
        return self._larger_group() / self.runs * self.first * self.cost()

    def restart(self) -> None:
        self.runs, self.logs, self.drawn = self._larger_group(), np.empty(0), 0

    def _larger_group(self) -> int:
        return min(self.groups.most_runs, math.ceil(self.runs * min(4, 2 * (_spread(self.logs) / _WIDEST_SPREAD) ** 2)))

    def obstacle(self) -> str | None:
        if self.groups.guide_is_poor:
            return _POOR_GUIDE
        if not np.isnan(self.logs).any():
            return None
        return (
            "Some guided runs did not end, since part of the graph is almost cut off. The interval is valid but wide."
        )

    def difficulty(self) -> str:
        return "fp is small" if is_trusted(self.logs) else "fp is so small that guided runs give only a lower bound"


def interval(logs: np.ndarray, runs: int, ceiling: float, guide_is_poor: bool = False) -> Estimate:
    """From the logarithms of the estimates of groups of so many runs, and a value that fp is known not to exceed."""
    top = math.log(ceiling)
    if not len(logs) or np.isnan(logs).all():
        return Estimate(0.0, 0.0, ceiling, "guided")
    mean = _log_mean(logs)
    if not is_trusted(logs):  # Markov's inequality: a mean is 40 times too high in at most one case of 40
        return Estimate.from_logs(min(mean, top), min(mean, top) - math.log(40), top, "guided")
    # Cox's margin for the mean of a log-normal law, which allows for its long upper tail.
    count = len(logs)
    variance = max(_spread(logs) ** 2, _LEAST_VARIANCE / runs)
    margin = (
        special.stdtrit(count - 1, _LEVEL) * math.sqrt(variance / count + variance**2 / (2 * count - 2)) + STRICT_ERROR
    )
    high = top if guide_is_poor else min(mean + margin, top)
    return Estimate.from_logs(min(mean, top), min(mean, top) - margin, high, "guided")


def is_trusted(logs: np.ndarray) -> bool:
    return len(logs) >= FIRST_GROUPS and _spread(logs) <= _WIDEST_SPREAD


def _log_mean(logs: np.ndarray) -> float:
    """A stuck group counts as 0, which can only lower the mean."""
    return float(special.logsumexp(logs[~np.isnan(logs)])) - math.log(len(logs))


def _spread(logs: np.ndarray) -> float:
    """Of the logarithms, or of the estimates over their mean if that is more, as it is when one stands out."""
    estimates = np.exp(logs - logs.max())
    return float(max(logs.std(ddof=1), estimates.std(ddof=1) / estimates.mean()))
