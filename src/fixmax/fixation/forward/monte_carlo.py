"""The paper's method: fp is the share of runs in which the mutants take every node."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fixmax.fixation.forward.runs import FIXED, UNFINISHED, simulate
from fixmax.fixation.intervals import Estimate, binomial_interval, shortfall_notice
from fixmax.fixation.process import Process
from fixmax.fixation.starts import Seeds
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

_RUNS_WITHOUT_A_HIT = 3.7  # over the tolerance: -ln(0.025), what the interval needs if every run ends alike
_FEWEST_RUNS, _MOST_RUNS_AT_ONCE = 100, 10**6
_MOST_GROWTH = 4  # in one round, since an early estimate of the need is rough
_STEPS_WITHOUT_A_HIT = 1e10  # a minute or so; a relative accuracy is then out of this method's reach
_OVERSHOOT = 0.02  # so that the last round does not end just short


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    found = []
    for index, seeds in enumerate(sets):
        with progress.part(index / len(sets), (index + 1) / len(sets)):
            found.append(_estimate(process, seeds, effort.child(index).share(1 / (len(sets) - index))))
    return found


def _estimate(process: Process, seeds: Seeds, effort: Effort) -> Estimate:
    """Add runs until the interval is narrow enough. An unfinished run counts against both of its ends."""
    total = fixed = unfinished = steps = spare_used = 0
    wanted, within_tol = max(_FEWEST_RUNS, math.ceil(_RUNS_WITHOUT_A_HIT / effort.tol)), False
    while True:
        runs = simulate(
            process, seeds, effort.stream.child(total).seeds(min(wanted, _MOST_RUNS_AT_ONCE)), effort.budget
        )
        total += len(runs.steps)
        fixed += runs.count(FIXED)
        unfinished += runs.count(UNFINISHED)
        steps += (taken := int(runs.steps.sum()))
        spare_used += taken * within_tol
        low, high = binomial_interval(fixed, total)[0], binomial_interval(fixed + unfinished, total)[1]
        found = Estimate((fixed + unfinished / 2) / total if total else 0.5, low, high, "forward")
        goal, within_tol = effort.goal(found.value), found.reach <= effort.tol
        spare = min(effort.spare_events, math.inf if fixed else _STEPS_WITHOUT_A_HIT) - spare_used
        if found.reach <= goal or effort.budget.ended() or (within_tol and spare <= 0):
            return replace(found, notice=shortfall_notice(found, effort, f"{total - unfinished} runs"))
        growth = (found.reach / (goal if within_tol else effort.tol)) ** 2 if goal or not within_tol else math.inf
        growth = min(growth, 1 + spare / steps if within_tol else math.inf)
        wanted = math.ceil(total * min(_MOST_GROWTH, growth - 1 + _OVERSHOOT))
        progress.next_round(total, min(wanted, _MOST_RUNS_AT_ONCE), total * growth, found)
