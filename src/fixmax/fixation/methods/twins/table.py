"""Exact answers from the counts of twins: fp and the mean times, for given seeds and for random ones."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import special

from fixmax.errors import ConvergenceError
from fixmax.fixation.methods.twins import solver
from fixmax.fixation.methods.twins.classes import twins_of
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.roots import can_fix
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.questions.times import Times
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, SMALLEST_SOLVED
from fixmax.fixation.shared.intervals import Estimate, exactly, within
from fixmax.fixation.shared.means import UNKNOWN
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit

_ERROR_OF_A_LEVEL = 2e-13  # rounding errors add up from level to level; this allows for a thousand in each


class CountTable:
    """The exact values of every state of one process."""

    def __init__(self, process: Process, time_limit: TimeLimit) -> None:
        self.classes = twins_of(process)
        self.shape = tuple(self.classes.sizes + 1)
        self.relative_error = _ERROR_OF_A_LEVEL * process.n + ELIMINATION_ERROR
        self._solution = solver.solve(process, time_limit)
        if not np.isfinite(self._solution.fp).all():
            raise _out_of_range()

    @cached_property
    def log_fp(self) -> np.ndarray:
        """The natural logarithm of fp, in an array that is indexed by the classes' counts."""
        with np.errstate(divide="ignore"):
            logs = np.log(self._solution.fp) + math.log(2) * self._solution.exponents
        return logs.reshape(self.shape)

    def estimates(self, sets: Sequence[Seeds]) -> list[Estimate]:
        """Look up each seed set's fp. Random seeds get the mean over the sets that they can be."""
        by_class: dict[int, Estimate] = {}  # of single seeds, of which there may be very many
        found = []
        for seeds in sets:
            if isinstance(seeds, RandomSeeds) or len(seeds) != 1:
                found.append(self._estimate(seeds))
                continue
            kind = int(self.classes.of_node[seeds[0]])
            if kind not in by_class:
                by_class[kind] = self._estimate(seeds)
            found.append(by_class[kind])
        return found

    def times(self, seeds: Seeds, may_fix: bool = True) -> Times:
        """Look up the mean times. Of random seeds, each set counts towards the time to fixation as often as it wins."""
        states, chances = self._starts(seeds)
        fp = self._scaled_fp(states, chances) if may_fix else 1.0
        with np.errstate(all="ignore"):
            steps = float(chances @ self._solution.steps[states])
            fixation_steps = float(chances @ self._solution.winning_steps[states]) / fp
        if not math.isfinite(steps + fixation_steps):
            raise ConvergenceError("The mean time on this graph is too long for a floating-point number.")
        error = 3 * self.relative_error  # fp's error enters twice, and that of the winning steps once
        fixation = within(fixation_steps, error) if may_fix else UNKNOWN
        return Times.of(within(steps, error), fixation, "exact")

    def _estimate(self, seeds: Seeds) -> Estimate:
        states, chances = self._starts(seeds)
        scaled = self._scaled_fp(states, chances)
        exponent = int(self._solution.exponents[states[0]])
        value = math.ldexp(scaled, exponent)
        if value >= SMALLEST_SOLVED or len(seeds) == 0:
            return exactly(value, self.relative_error)
        log_fp = math.log(scaled) + exponent * math.log(2)
        return Estimate.from_logs(log_fp, log_fp - self.relative_error, log_fp + self.relative_error, "exact")

    def _scaled_fp(self, states: np.ndarray, chances: np.ndarray) -> float:
        """Give the mean fp of these states in units of their level's scale, if underflow has left its digits alone."""
        fp = float(chances @ self._solution.fp[states])
        doubt = float(chances @ self._solution.doubt[states])
        if not doubt <= ELIMINATION_ERROR * fp:
            raise _out_of_range()
        return fp

    def _starts(self, seeds: Seeds) -> tuple[np.ndarray, np.ndarray]:
        """Give the states in which the seeds can start, which are all in one level, and the chance of each."""
        sizes = self.classes.sizes
        weights: np.ndarray
        if not isinstance(seeds, RandomSeeds):
            counts = self.classes.counts_of(seeds)[:, None]
            weights = np.ones(1)
        elif seeds.chances is not None:
            counts = np.eye(len(sizes), dtype=np.int64)
            weights = np.bincount(self.classes.of_node, seeds.chances)
        else:
            all_counts = np.indices(self.shape).reshape(len(sizes), -1)
            counts = all_counts[:, all_counts.sum(axis=0) == seeds.k]
            # The number of sets with these counts is a product of binomials, whose numerators are the same for all.
            log_ways = -(special.gammaln(counts + 1) + special.gammaln(sizes[:, None] - counts + 1)).sum(axis=0)
            weights = np.exp(log_ways - log_ways.max())
        return np.ravel_multi_index(tuple(counts), self.shape), weights / weights.sum()


def count_table(process: Process, time_limit: TimeLimit) -> CountTable:
    """Solve the process on the counts of its twins, unless that has been done already."""
    solved = _solved_so_far(process)
    if not solved:
        solved.append(CountTable(process, time_limit))
    return solved[0]


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Give each seed set's exact fp."""
    return count_table(process, effort.time_limit).estimates(sets)


def times(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Times]:
    """Give each seed set's exact mean times."""
    table = count_table(process, effort.time_limit)
    return [table.times(seeds, can_fix(process, seeds)) for seeds in sets]


@kept
def _solved_so_far(process: Process) -> list[CountTable]:
    """Give the list in which the process keeps its table. The time limit must be no part of the key."""
    return []


def _out_of_range() -> ConvergenceError:
    return ConvergenceError(
        "The exact solver could not bound its error on this graph, "
        "where the chances of equally many mutants differ by more than floating-point numbers can hold."
    )
