"""fp for r < 1, from independent groups of guided runs.

Too small a group is usually far too low, and now and then far too high. The spread of a few such results would make
a narrow, wrong interval. So groups are made larger until their results lie close together, and only then count.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from fixmax.errors import InputError
from fixmax.fixation.guided.groups import SMALLEST_SHARE, Groups, can_guide
from fixmax.fixation.guided.guide import leaning_to_sources, pulls_of
from fixmax.fixation.intervals import SMALLEST_SOLVED, Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.starts import Seeds, neutral_fp
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

FIRST_GROUPS, FIRST_RUNS = 24, 8
_FEWEST_GROUPS = 8  # on which a round that is cut short still reports
_FEWEST_EVENTS = 5e5  # in a group. Where runs are cheap, many of them are a free guard against a rare heavy one.
_WIDEST_SPREAD = 0.7  # the standard deviation of the groups' logarithms, up to which they are trusted
_CHECK_EVENTS = 6e7  # for a second guide: a tenth of a second
# Of the margin. The rare runs that matter most are under-represented, so a nominal 95% would cover less than that.
_LEVEL = 0.995
_MOST_GROWTH, _HEADROOM = 4, 1.1  # in one round, and beyond the forecast
_OVERDRAFT = 10  # times the spare events, since groups that are not trusted give no upper bound at all
_MOST_EVENTS_ON_TRIAL = 5e10  # some minutes, for groups that have yet to prove trustworthy
_GUIDES_DISAGREE = (
    "Runs under two guides disagree, as they can where one part of a graph feeds another through weak edges. "
    "The interval is wider than was asked."
)


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    if process.r >= 1:
        raise InputError("The method 'guided' is for r below 1. Use 'auto'.")
    if not can_guide(process):
        raise InputError(
            f"Guided runs need each edge to carry at least {SMALLEST_SHARE:g} of the weight into its node. Use 'auto'."
        )
    pulls, found = pulls_of(process, effort), []
    for index, seeds in enumerate(sets):
        own = effort.child("guided", index).share(1 / (len(sets) - index))
        with progress.part(index / len(sets), (index + 1) / len(sets)):
            found.append(_checked(Groups(process, pulls), seeds, own))
    return found


def _checked(groups: Groups, seeds: Seeds, effort: Effort) -> Estimate:
    """A guide that misses a route to fixation gives too low a value, with no sign of it. So a second one is tried."""
    found = _estimate(groups, seeds, effort)
    other = Groups(groups.process, leaning_to_sources(groups.process, groups.pulls))
    if _FEWEST_GROUPS * FIRST_RUNS * groups.events_in_a_run() * 4 > _CHECK_EVENTS:  # too few runs to show anything
        return found
    runs = other.runs_within(_CHECK_EVENTS / _FEWEST_GROUPS, seeds, effort)
    logs = other.run([seeds] * _FEWEST_GROUPS, runs, effort.stream.child("check"), effort.budget)
    if interval(logs, 1.0).log10_fp <= found.log10_high:
        return found
    second = _estimate(other, seeds, effort.child("second guide"))
    if second.log10_fp <= found.log10_high:
        return found
    # If the intervals do not even touch, the second guide may be too low as well.
    high = second.log10_high if second.log10_low < found.log10_high else math.log10(_ceiling(groups.process, seeds))
    value, low, high = (math.log(10) * end for end in (second.log10_fp, found.log10_low, high))
    return replace(Estimate.from_logs(value, low, high, "guided"), notice=_GUIDES_DISAGREE)


def _ceiling(process: Process, seeds: Seeds) -> float:
    """fp at r = 1, since a handicap can only hurt."""
    return max(neutral_fp(process, seeds), SMALLEST_SOLVED)


def _estimate(groups: Groups, seeds: Seeds, effort: Effort) -> Estimate:
    ceiling = _ceiling(groups.process, seeds)
    runs = max(FIRST_RUNS, groups.runs_within(_FEWEST_EVENTS, seeds, effort))
    logs, wanted, found = np.empty(0), FIRST_GROUPS, interval(np.empty(0), ceiling)
    while True:
        before, stream = groups.spent, effort.stream.child(runs, len(logs))
        logs = np.r_[logs, groups.run([seeds] * wanted, min(runs, groups.most_runs), stream, effort.budget)]
        latest, cost = interval(logs, ceiling), (groups.spent - before) / wanted
        found = latest if len(logs) >= _FEWEST_GROUPS or not found.low else found
        excess = max(found.reach / effort.tol, found.relative_reach / effort.rtol) if is_trusted(logs) else math.inf
        spare = effort.spare_events - groups.spent if found.reach <= effort.tol and excess < math.inf else math.inf
        if excess <= 1:
            return found
        if effort.budget.ended() or np.isnan(logs).any() or spare < cost:
            break
        if is_trusted(logs):
            wanted = math.ceil(min(len(logs) * (min(_HEADROOM * excess**2, _MOST_GROWTH) - 1), spare / cost))
            progress.next_round(len(logs), wanted, len(logs) * excess**2, found)
            continue
        growth = min(_MOST_GROWTH, 2 * (_spread(logs) / _WIDEST_SPREAD) ** 2)
        allowed = min(_OVERDRAFT * effort.spare_events, _MOST_EVENTS_ON_TRIAL) - groups.spent
        if runs >= groups.most_runs or growth * FIRST_GROUPS * cost > allowed:
            break
        runs, logs, wanted = math.ceil(growth * runs), np.empty(0), FIRST_GROUPS
    return replace(found, notice=_notice(logs, effort))


def interval(logs: np.ndarray, ceiling: float) -> Estimate:
    """From the logarithms of the groups' estimates, and a value that fp is known not to exceed."""
    top = math.log(ceiling)
    if not len(logs) or np.isnan(logs).all():
        return Estimate(0.0, 0.0, ceiling, "guided")
    mean = _log_mean(logs)
    if not is_trusted(logs):  # Markov's inequality: a mean is 40 times too high in at most one case of 40
        return Estimate.from_logs(min(mean, top), min(mean, top) - math.log(40), top, "guided")
    # Cox's margin for the mean of a log-normal law, which allows for its long upper tail.
    count, variance = len(logs), _spread(logs) ** 2
    margin = special.stdtrit(count - 1, _LEVEL) * math.sqrt(variance / count + variance**2 / (2 * count - 2)) + 1e-9
    return Estimate.from_logs(min(mean, top), min(mean, top) - margin, min(mean + margin, top), "guided")


def is_trusted(logs: np.ndarray) -> bool:
    return len(logs) >= _FEWEST_GROUPS and _spread(logs) <= _WIDEST_SPREAD


def _log_mean(logs: np.ndarray) -> float:
    """A stuck group counts as 0, which can only lower the mean."""
    return float(special.logsumexp(logs[~np.isnan(logs)])) - math.log(len(logs))


def _spread(logs: np.ndarray) -> float:
    """Of the logarithms, or of the estimates over their mean if that is more, as it is when one stands out."""
    estimates = np.exp(logs - logs.max())
    return float(max(logs.std(ddof=1), estimates.std(ddof=1) / estimates.mean()))


def _notice(logs: np.ndarray, effort: Effort) -> str:
    if reason := effort.budget.ended():
        return f"{reason} after {len(logs)} groups of guided runs, so the interval is wider than was asked."
    if np.isnan(logs).any():
        return (
            "Some guided runs did not end, since part of the graph is almost cut off. The interval is valid but wide."
        )
    state = (
        "the interval is wider than was asked"
        if is_trusted(logs)
        else "guided runs disagree, and give only a lower bound"
    )
    if effort.spare_events < math.inf:
        return f"fp is so small that after a few seconds {state}. To go on, give --rtol."
    return f"fp is so small that after some minutes {state}."
