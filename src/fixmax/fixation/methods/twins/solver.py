"""Solve for fp and the mean times of every state, by eliminating one level at a time.

Nothing is subtracted, so weak edges and tiny values do no harm. Each level's fp is kept as multiples of a power of two
of its own, the level's *scale*, so it may lie far below the smallest floating-point number.

The lists in this file have an entry for each level, from no mutants to all.
"""

import math
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.methods.twins.chain import Level, levels_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.floats import UNDERFLOW
from fixmax.fixation.shared.sojourns import sojourn_times
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit


class Solution(NamedTuple):
    """Tables with an entry for each state, in the order of ``Level.states``' indices. An entry may not be finite."""

    exponents: np.ndarray  # the scale of the state's level is 2 to this power
    fp: np.ndarray  # in units of the scale
    doubt: np.ndarray  # how much of fp may have been lost to underflow, in the same units
    steps: np.ndarray  # the mean steps until one type holds every node
    winning_steps: np.ndarray  # the same, counting 0 for a run in which the mutants die out; in units of the scale


def solve(process: Process, time_limit: TimeLimit) -> Solution:
    """Solve a process on the counts of its twins. Raise OutOfTime if the time is up first."""
    with one_blas_thread(), np.errstate(all="ignore"):
        check_time(time_limit)
        chain = _EliminatedChain(levels_of(process), time_limit)
        exponents, fp, doubt = chain.fixation()
        waits = [level.waits for level in chain.levels]
        steps = chain.total(waits, [0] * len(waits))
        winning_waits = [wait * chance for wait, chance in zip(waits, fp, strict=True)]
        winning_steps = chain.total(winning_waits, exponents)
    by_level = np.concatenate([level.states for level in chain.levels])
    by_state = np.argsort(by_level)
    exponent_of_each = np.repeat(exponents, [len(wait) for wait in waits])
    tables = [np.concatenate(parts)[by_state] for parts in (fp, doubt, steps, winning_steps)]
    return Solution(exponent_of_each[by_state], *tables)


class _EliminatedChain:
    """The levels, and for each the visits that a run pays to it before it first reaches a higher one or dies out."""

    def __init__(self, levels: list[Level], time_limit: TimeLimit) -> None:
        self.levels = levels
        self.time_limit = time_limit
        self.inner = range(1, len(levels) - 1)  # the levels that are not absorbing
        # Entry [i, j] is the mean number of visits to j from i.
        self.visits = [np.zeros((1, 1))]
        dies_from_below = np.ones(1)  # from the level below, the chance to die out before coming up
        for index in self.inner:
            check_time(time_limit)
            level = levels[index]
            # A run leaves this level for good in one of two ways.
            dies = level.down.mean_of(dies_from_below)
            rises = level.up.chances.sum(axis=1)
            visits = sojourn_times(self._returns(index), dies + rises, lambda: check_time(time_limit))
            self.visits.append(visits)
            dies_from_below = visits @ dies

    def _returns(self, index: int) -> np.ndarray:
        """Give the chances to go from one state of a level to another, by way of lower levels."""
        down = self.levels[index].down
        width, class_count = down.targets.shape
        returns = np.zeros((width, width))
        if index == 1:
            return returns
        # From each state of this level, the visits to each state of the level below.
        visits_below = np.zeros((width, len(self.visits[index - 1])))
        for kind in range(class_count):
            visits_below += down.chances[:, kind, None] * self.visits[index - 1][down.targets[:, kind]]
        # A gain in one class leads from different states to different states, so no target repeats.
        up = self.levels[index - 1].up
        by_source = np.ascontiguousarray(visits_below.T)
        del visits_below  # a wide level's matrices take hundreds of megabytes
        for kind in range(class_count):
            sources = np.flatnonzero(up.chances[:, kind])
            returns[up.targets[sources, kind]] += up.chances[sources, kind, None] * by_source[sources]
        return np.ascontiguousarray(returns.T)

    def fixation(self) -> tuple[list[int], list[np.ndarray], list[np.ndarray]]:
        """Give each level's exponent, and in units of its scale the states' fp and the doubt about it.

        A chance that has underflowed is lost. That can cost a state at most UNDERFLOW of the highest fp above it, at
        each visit. It matters only where the values within one level span hundreds of decades.
        """
        exponents = [0] * len(self.levels)
        fp = [np.zeros(1)] * len(self.levels)
        doubt = [np.zeros(1)] * len(self.levels)
        fp[-1] = np.ones(1)
        for index in reversed(self.inner):
            check_time(self.time_limit)
            up = self.levels[index].up
            level_fp = self.visits[index] @ up.mean_of(fp[index + 1])
            level_doubt = self.visits[index] @ (up.mean_of(doubt[index + 1]) + UNDERFLOW)
            _, shift = math.frexp(level_fp.max())
            exponents[index] = exponents[index + 1] + shift
            fp[index] = np.ldexp(level_fp, -shift)
            doubt[index] = np.ldexp(level_doubt, -shift)
        return exponents, fp, doubt

    def total(self, rewards: list[np.ndarray], exponents: list[int]) -> list[np.ndarray]:
        """Give, for each start, the mean sum of the rewards of all states that a run passes through before it ends.

        Both the rewards and the results are in units of 2 to the power of their level's exponent.
        """
        totals = [np.zeros(1)] * len(self.levels)
        # Upwards: what is collected before a higher level is reached.
        for index in self.inner:
            check_time(self.time_limit)
            below = self.levels[index].down.mean_of(totals[index - 1])
            rescaled = np.ldexp(below, exponents[index - 1] - exponents[index])
            totals[index] = self.visits[index] @ (rewards[index] + rescaled)
        # Downwards: add what is collected from then on.
        for index in reversed(self.inner):
            check_time(self.time_limit)
            above = self.visits[index] @ self.levels[index].up.mean_of(totals[index + 1])
            totals[index] = totals[index] + np.ldexp(above, exponents[index + 1] - exponents[index])
        return totals
