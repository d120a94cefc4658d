"""Which exact method suits the case: iteration is fast, and elimination never fails but needs a small graph."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation import elimination
from fixmax.fixation.exact import iterative, levels
from fixmax.fixation.exact.iterative import Used
from fixmax.fixation.exact.limits import Unlimited, unconverged
from fixmax.fixation.exact.subsets import set_sizes
from fixmax.fixation.floats import ELIMINATION_ERROR, PRINTED_ERROR, SMALLEST_SOLVED, STRICT_ERROR
from fixmax.fixation.process import Process
from fixmax.runtime.time_limit import TimeLimit

Answer = TypeVar("Answer")

_PLAIN_NODES = 10  # up to here, eliminating one configuration at a time is as fast as anything
_QUICK_NODES = 12  # up to here, elimination by levels takes a tenth of a second, so no time limit refuses an answer
_LEVELS_NODES = 14  # a few seconds and 300 MB; one node more would take about eight times as long

_FEWEST_PASSES = 2000  # several times what an ordinary graph needs, and cheaper than the levels
_MOST_VISITS = 2**30  # to configurations, where there are no levels to turn to: about a minute


class Solver:
    """The exact tables of one process. It keeps what it has found."""

    def __init__(self, process: Process) -> None:
        self._process = process
        # Strict where elimination is cheap, should iteration fall short.
        self._error = STRICT_ERROR if process.n <= _QUICK_NODES else PRINTED_ERROR
        self._passes = max(2 * _FEWEST_PASSES, _MOST_VISITS >> process.n)
        if process.n <= _LEVELS_NODES:
            self._passes = _FEWEST_PASSES
        self._iterated: iterative.Fixation | None = None
        self._eliminated: levels.Solution | None = None

    def fp(self, used: Used, time_limit: TimeLimit) -> tuple[np.ndarray, float]:
        """The table, and a bound on the relative error of the entries that will be used."""
        if self._process.n <= _PLAIN_NODES:
            return self._plain[0], ELIMINATION_ERROR
        return self._either(
            lambda time_limit: self._fixation(time_limit).accurate_for(used, self._error, time_limit),
            lambda solution: (solution.fp, ELIMINATION_ERROR),
            time_limit,
        )

    def steps(self, time_limit: TimeLimit) -> np.ndarray:
        if self._process.n <= _PLAIN_NODES:
            return self._plain[1]
        return self._either(
            lambda time_limit: iterative.steps(self._process, time_limit, self._passes),
            lambda solution: solution.steps,
            time_limit,
        )

    def fixation_steps(self, used: Used, time_limit: TimeLimit) -> tuple[np.ndarray, float]:
        """As ``fp``, for the mean steps given fixation. ``used`` is shown the table of fp."""

        def by_iteration(time_limit: TimeLimit) -> tuple[np.ndarray, np.ndarray, float]:
            fixation, share = self._fixation(time_limit), self._error / 3  # fp's error enters twice, and the sum's once
            fp, fp_error = fixation.accurate_for(lambda _: slice(1, -1), share, time_limit)
            winning_steps, error = fixation.winning_steps(fp, lambda _: used(fp), share, time_limit)
            return winning_steps, fp, 2 * fp_error + error

        winning_steps, fp, error = self._either(
            by_iteration, lambda solution: (solution.winning_steps, solution.fp, ELIMINATION_ERROR), time_limit
        )
        too_small = fp < SMALLEST_SOLVED
        too_small[0] = False  # the empty set's entry is not a number in any case
        if too_small[used(fp)].any():
            raise ConvergenceError("Fixation is too rare here for its time to be computed: use an r nearer to 1.")
        with np.errstate(all="ignore"):
            return winning_steps / fp, error

    def _either(
        self, iterate: Callable[[TimeLimit], Answer], read: Callable[[levels.Solution], Answer], time_limit: TimeLimit
    ) -> Answer:
        """By iteration if that can bound its error, and else from the levels."""
        n = self._process.n
        if n > _LEVELS_NODES:
            return iterate(time_limit)
        if n <= _QUICK_NODES:
            time_limit = Unlimited()
        if self._eliminated is None and n > _PLAIN_NODES:
            with suppress(ConvergenceError):
                return iterate(time_limit)
        if self._eliminated is None:
            self._eliminated = levels.solve(self._process.flip_rates(), time_limit)
        return read(self._eliminated)

    def _fixation(self, time_limit: TimeLimit) -> iterative.Fixation:
        if self._iterated is None:
            self._iterated = iterative.Fixation(self._process, time_limit, self._passes)
        return self._iterated

    @cached_property
    def _plain(self) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(all="ignore"):
            solution = solve_by_elimination(self._process.flip_rates())
        if not np.isfinite(solution).all():
            raise unconverged()
        return solution


def solve_by_elimination(flips: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """fp and mean steps of any process, from its ``flip_rates``."""
    size, n = flips.shape
    position, moves = _layout(n)
    rates = np.zeros((size, size))
    rates.ravel()[moves] = flips / n
    chances, steps = elimination.absorb(rates)
    return chances[position], steps[position]


@cache
def _layout(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Each configuration's row in the matrix, and the flat place of each of its flips."""
    # The two absorbing states first, then by size: a step changes the size by one, so the matrix is banded.
    size, by_size = 2**n, np.argsort(set_sizes(n), kind="stable")
    position = np.argsort(np.r_[0, size - 1, by_size[1:-1]])
    return position, size * position[:, None] + position[np.arange(size)[:, None] ^ 1 << np.arange(n)]
