"""The paper's method: fp is the share of runs in which the mutants take every node."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.forward.runs import FIXED, UNFINISHED, simulate
from fixmax.fixation.intervals import Estimate, binomial_interval
from fixmax.fixation.process import Process
from fixmax.runtime.effort import Effort

_RUNS_WITHOUT_A_HIT = 3.7  # over the tolerance: -ln(0.025), what the interval needs if every run ends alike
_FEWEST_RUNS, _MOST_RUNS_AT_ONCE = 100, 10**6
_MOST_GROWTH = 4  # in one round, since an early estimate of the need is rough
_OVERSHOOT = 0.02  # so that the last round does not end just short


def estimates(process: Process, sets: Sequence[np.ndarray], effort: Effort) -> list[Estimate]:
    return [
        _estimate(process, seeds, effort.child(index).share(1 / (len(sets) - index)))
        for index, seeds in enumerate(sets)
    ]


def _estimate(process: Process, seeds: np.ndarray, effort: Effort) -> Estimate:
    """Add runs until the interval is narrow enough. An unfinished run counts against both of its ends."""
    total = fixed = unfinished = 0
    wanted = max(_FEWEST_RUNS, math.ceil(_RUNS_WITHOUT_A_HIT / effort.tol))
    while True:
        words = effort.stream.child(total).seeds(min(wanted, _MOST_RUNS_AT_ONCE))
        runs = simulate(process, seeds, words, effort.budget)
        total += len(runs.steps)
        fixed += runs.count(FIXED)
        unfinished += runs.count(UNFINISHED)
        low, high = binomial_interval(fixed, total)[0], binomial_interval(fixed + unfinished, total)[1]
        value = (fixed + unfinished / 2) / total if total else 0.5
        reach = max(value - low, high - value)
        if reach <= effort.tol:
            return Estimate(value, low, high, "forward")
        if reason := effort.budget.ended():
            notice = f"{reason} after {total - unfinished} runs, so the interval is wider than was asked."
            return Estimate(value, low, high, "forward", notice)
        wanted = math.ceil(total * min(_MOST_GROWTH, (reach / effort.tol) ** 2 - (1 - _OVERSHOOT)))
