"""Estimates fp for r < 1, with an interval, from independent groups of guided runs.

Too small a group is usually far too low, and now and then far too high. The spread of a few such estimates would make
a narrow, wrong interval. So groups are made larger until their estimates lie close together, which is to say that
they *agree*. They are trusted only if the guide is not poor either. Other runs err low, so they still give a lower
bound. The high end is then the *ceiling*: fp at r = 1, which fp at r < 1 cannot exceed.

The package's docstring explains the other terms. ``logs`` always holds the natural logarithm of each group's estimate,
with NaN for a group that got stuck.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from fixmax.fixation.methods.guided.groups import Groups
from fixmax.fixation.methods.guided.guide import leaning_to_sources, pulls_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds, neutral_limit, one_by_one
from fixmax.fixation.shared.floats import STRICT_ERROR
from fixmax.fixation.shared.intervals import Estimate, Interval, shown_value, students_margin
from fixmax.fixation.shared.sampling import OVERDRAFT, Sampler, Seen, notice, sample
from fixmax.matrices import of_each_copier, row_sums
from fixmax.runtime.effort import Effort

FIRST_GROUPS = 24  # the fewest that are trusted, since fewer can lie close together by chance
FEWEST_RUNS = 8  # runs in a group
_FEWEST_EVENTS = 5e5  # in a group. Where runs are cheap, many of them are a free guard against a rare heavy one.
_WIDEST_SPREAD = 0.7  # of the groups' estimates, up to which they are trusted; see ``_spread``
_MOST_ENLARGEMENT = 4  # of a group's size, at one restart
_GROUPS_TO_REPORT = 8  # after a restart, the old estimate is kept until there are so many new groups

_CHECK_GROUPS = 8  # under the second guide
_CHECK_EVENTS = 6e7  # for those groups together: a tenth of a second
_FEWEST_CHECK_RUNS = 32  # in each of them; fewer would show nothing
_WEAK_EDGE = 0.01  # of the mean weight into its node

# Of Student's t, for a 99% interval that is reported as 95%: the rare runs that matter most are under-represented.
_QUANTILE = 0.995
# Of one run's log weight. Runs that all weigh alike, as they do near fp = 1, may just not have met a rare loss yet.
_LEAST_VARIANCE = 0.25
# By Markov's inequality, an unbiased estimate is 40 times too high in at most one case of 40, or 2.5%.
_MARKOV_FACTOR = 40

_POOR_GUIDE = (
    "At so strong a handicap, guided runs may miss the likeliest route to fixation on this graph, "
    "so they give only a lower bound."
)
_GUIDES_DISAGREE = (
    "Runs under two guides disagree, as they can where one part of a graph feeds another through weak edges. "
    "So they give only a lower bound."
)
_TOO_LONG = (
    "Guided runs are so long here that a few seconds give only a lower bound. To go on until fp is known, give --rtol."
)
_STUCK = "Some guided runs did not end, since part of the graph is almost cut off. The interval is valid but wide."


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Estimate the fp of each seed set by guided runs. The sets share a guide, but no runs."""
    pulls = pulls_of(process, effort)

    def estimate(seeds: Seeds, own_effort: Effort) -> Estimate:
        return _estimate_and_check(Groups(process, pulls), seeds, own_effort)

    return one_by_one(sets, effort.child("guided"), estimate)


def is_only_a_range(found: Estimate, process: Process, seeds: Seeds) -> bool:
    """Tell whether guided runs gave no high end of their own, so that the interval reaches up to the ceiling."""
    return bool(found.notice) and found.high >= neutral_limit(process, seeds) * (1 - STRICT_ERROR)


def _estimate_and_check(groups: Groups, seeds: Seeds, effort: Effort) -> Estimate:
    """Estimate one seed set's fp, and check it under a second guide if that is cheap, or the first could mislead.

    A guide that misses a route to fixation can give too low a value with no misfit. Since guides err low, only a higher
    value from the second one counts against the first.
    """
    process = groups.process
    if FIRST_GROUPS * FEWEST_RUNS * groups.events_in_a_run > OVERDRAFT * effort.spare_events:
        return _lower_bound(groups, seeds, effort)
    is_cheap = _CHECK_GROUPS * _FEWEST_CHECK_RUNS * groups.events_in_a_run <= _CHECK_EVENTS
    if not (is_cheap or _has_weak_one_way_edges(process)):
        return _GroupSampler(groups, seeds, effort).estimate()

    # A quick look under the second guide goes first, so that no time limit can leave an interval unchecked.
    second_groups = Groups(process, leaning_to_sources(process, groups.pulls))
    runs = second_groups.runs_within(_CHECK_EVENTS / _CHECK_GROUPS, seeds, effort)
    runs = runs if is_cheap else max(runs, _FEWEST_CHECK_RUNS)
    logs = second_groups.run([seeds] * _CHECK_GROUPS, runs, effort.stream.child("check"), effort.time_limit)
    quick_look = interval(logs, runs, ceiling=1.0)

    first = _GroupSampler(groups, seeds, effort).estimate()
    if quick_look.is_unknown or quick_look.log10_fp <= first.log10_high or is_only_a_range(first, process, seeds):
        return first

    # The quick look lies above the interval. That may be noise, so make a full estimate under the second guide.
    second = _GroupSampler(second_groups, seeds, effort.child("second guide")).estimate()
    is_no_higher = second.is_unknown or second.log10_fp <= first.log10_high
    if is_no_higher and not effort.time_limit.ended():
        return first

    # The guides disagree, or time was too short to show that they do not. Either may be too low, so neither gives a
    # high end.
    reason = _GUIDES_DISAGREE
    if is_no_higher:
        reason = (
            f"{effort.time_limit.ended()} before a second guide had confirmed the runs, so they give a lower bound."
        )
    log_value = math.log(10) * float(np.fmax(first.log10_fp, second.log10_fp))
    log_low = math.log(10) * max(first.log10_low, second.log10_low)
    log_ceiling = math.log(neutral_limit(process, seeds))
    return replace(Estimate.from_logs(log_value, log_low, log_ceiling, "guided"), notice=reason)


def _lower_bound(groups: Groups, seeds: Seeds, effort: Effort) -> Estimate:
    """Make a few single runs, where the fewest that could be trusted would take more than the work allowed."""
    count = int(np.clip(effort.spare_events / groups.events_in_a_run, 2, FIRST_GROUPS - 1))
    logs = groups.run([seeds] * count, 1, effort.stream, effort.time_limit)
    return replace(interval(logs, 1, neutral_limit(groups.process, seeds)), notice=_TOO_LONG)


def _has_weak_one_way_edges(process: Process) -> bool:
    """Tell whether one part of the graph could feed another without being fed in turn."""
    weights = process.network._weights_of_pairs
    means = row_sums(weights) / np.maximum(np.diff(weights.indptr), 1)
    return process.network.directed and bool((weights.data < _WEAK_EDGE * of_each_copier(weights, means)).any())


class _GroupSampler(Sampler):
    """Samples one seed set's fp under one guide, driven by ``sampling.sample``.

    A draw is one group. A restart drops the groups so far, and goes on with larger ones.
    """

    noun = "groups of guided runs"
    first = FIRST_GROUPS

    def __init__(self, groups: Groups, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.groups = groups
        self.seeds = seeds
        self.ceiling = neutral_limit(groups.process, seeds)
        cheap_runs = groups.runs_within(_FEWEST_EVENTS, seeds, effort)
        self.runs = min(groups.most_runs, max(FEWEST_RUNS, cheap_runs))  # in each group
        self.logs = np.empty(0)
        self.found = interval(self.logs, self.runs, self.ceiling)
        self.group_cost = 1.0

    def estimate(self) -> Estimate:
        """Sample for as long as the effort asks, and give the estimate, with a notice if it is too wide."""
        stop = sample(self)
        return replace(self.found, notice=notice(self, stop))

    def draw(self, count: int) -> None:
        """Run so many more groups, and update the estimate."""
        spent_before = self.groups.spent
        stream = self.effort.stream.child(self.runs, self.drawn)
        new_logs = self.groups.run([self.seeds] * count, self.runs, stream, self.effort.time_limit)
        self.logs = np.r_[self.logs, new_logs]
        self.drawn = len(self.logs)
        self.spent = self.groups.spent
        self.group_cost = (self.groups.spent - spent_before) / count
        if self.drawn >= _GROUPS_TO_REPORT or not self.found.low:
            self.found = interval(self.logs, self.runs, self.ceiling, self.groups.guide_is_poor)

    def cost(self) -> float:
        """Give the events in one group of the present size."""
        return max(1.0, self.group_cost)

    def so_far(self) -> Estimate:
        """Give the present estimate, for the progress bar."""
        return self.found

    def intervals(self) -> Seen:
        """Give the present interval. A trusted one is in units of its value, which may be too small for a float."""
        found = self.found
        if self.groups.guide_is_poor or not groups_agree(self.logs):
            return Seen.of(Interval(shown_value(found), found.low, found.high), trusted=False)
        low = 10 ** (found.log10_low - found.log10_fp)
        high = 10 ** (found.log10_high - found.log10_fp)
        return Seen.of(Interval(1.0, low, high), unit=found.value)

    def cost_of_restart(self, wished: Any) -> float | None:
        """Give the events in a round of larger groups: None if none are needed, and infinity if none would help."""
        if self.groups.guide_is_poor:
            return math.inf
        if groups_agree(self.logs):
            return None
        if self._got_stuck() or self.runs >= self.groups.most_runs:
            return math.inf
        return self._larger_group() / self.runs * self.first * self.cost()

    def restart(self) -> None:
        """Drop the groups so far, and make larger ones from now on."""
        self.runs = self._larger_group()
        self.logs = np.empty(0)
        self.drawn = 0

    def obstacle(self) -> str | None:
        """Name what keeps the interval wide however long sampling goes on, if something does."""
        if self.groups.guide_is_poor:
            return _POOR_GUIDE
        if self._got_stuck():
            return _STUCK
        return None

    def difficulty(self) -> str:
        """Say why a narrow interval is costly, as the start of a notice."""
        if groups_agree(self.logs):
            return "fp is small"
        return "fp is so small that guided runs give only a lower bound"

    def _got_stuck(self) -> bool:
        """Tell whether some group was given up because its runs did not end."""
        return bool(np.isnan(self.logs).any())

    def _larger_group(self) -> int:
        """Choose the next size of a group. Variance falls as 1 / runs, and the aim is half of what is trusted."""
        growth = min(_MOST_ENLARGEMENT, 2 * (_spread(self.logs) / _WIDEST_SPREAD) ** 2)
        return min(self.groups.most_runs, math.ceil(self.runs * growth))


def interval(logs: np.ndarray, runs: int, ceiling: float, guide_is_poor: bool = False) -> Estimate:
    """Combine the estimates of groups, of so many runs each, into one estimate with a 95% interval."""
    log_ceiling = math.log(ceiling)

    # No group has ended, so nothing is known.
    if not len(logs) or np.isnan(logs).all():
        return Estimate(math.nan, 0.0, ceiling, "guided")

    # The groups are too few or too far apart. Only a low end that holds for any unbiased estimate can be given.
    log_mean = _log_mean(logs)
    log_value = min(log_mean, log_ceiling)
    if not groups_agree(logs):
        return Estimate.from_logs(log_value, log_value - math.log(_MARKOV_FACTOR), log_ceiling, "guided")

    # The groups agree. Cox's margin for the mean of a log-normal law allows for its long upper tail.
    count = len(logs)
    variance = max(_spread(logs) ** 2, _LEAST_VARIANCE / runs)
    standard_error = math.sqrt(variance / count + variance**2 / (2 * count - 2))
    margin = students_margin(standard_error, count, _QUANTILE) + STRICT_ERROR
    log_high = log_ceiling if guide_is_poor else min(log_mean + margin, log_ceiling)
    return Estimate.from_logs(log_value, log_value - margin, log_high, "guided")


def groups_agree(logs: np.ndarray) -> bool:
    """Tell whether there are enough groups, with none stuck, and their estimates lie close together."""
    return len(logs) >= FIRST_GROUPS and _spread(logs) <= _WIDEST_SPREAD


def _log_mean(logs: np.ndarray) -> float:
    """Give the logarithm of the mean estimate. A stuck group counts as 0, which can only lower the mean."""
    ended = logs[~np.isnan(logs)]
    return float(special.logsumexp(ended)) - math.log(len(logs))


def _spread(logs: np.ndarray) -> float:
    """Measure how far apart the groups' estimates lie, relative to their size. It is NaN if a group got stuck.

    This is the standard deviation of their logarithms, or their coefficient of variation if that is larger, as it is
    when one estimate stands out.
    """
    relative = np.exp(logs - logs.max())
    coefficient_of_variation = relative.std(ddof=1) / relative.mean()
    return float(max(logs.std(ddof=1), coefficient_of_variation))
