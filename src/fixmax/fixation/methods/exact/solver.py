"""The choice among the exact methods. Iteration is fast, and elimination is sure but needs a small graph.

- Up to 14 nodes, fp comes from ``batch.py``, as a batch of one.
- What that cannot vouch for, and the times, come from elimination by levels up to 12 nodes.
- Up to 14 nodes, the iteration with no stored matrix goes before that. Past 14, it is all there is.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation.methods.exact import batch, iterative, levels
from fixmax.fixation.methods.exact.iterative import Used, every_entry
from fixmax.fixation.methods.exact.limits import Unlimited
from fixmax.fixation.methods.exact.subsets import set_sizes
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared import elimination
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, PRINTED_ERROR, SMALLEST_SOLVED, STRICT_ERROR
from fixmax.runtime.time_limit import TimeLimit

Answer = TypeVar("Answer")

_QUICK_NODES = 12  # up to here, elimination by levels takes a tenth of a second, so no time limit refuses an answer
_LEVELS_NODES = 14  # a few seconds and 300 MB; one node more would take about eight times as long

# Iteration gives up after so many passes over the configurations.
_FEWEST_PASSES = 2000  # several times what an ordinary graph needs, and cheaper than the levels
_MOST_VISITS = 2**30  # to configurations, where there are no levels to turn to: about a minute


class Solver:
    """Finds the exact tables of one process, and keeps what it has found."""

    def __init__(self, process: Process) -> None:
        self._process = process
        # Strict where elimination is cheap, should iteration fall short.
        self._error = STRICT_ERROR if process.n <= _QUICK_NODES else PRINTED_ERROR
        if process.n <= _LEVELS_NODES:
            self._passes = _FEWEST_PASSES
        else:
            self._passes = max(2 * _FEWEST_PASSES, _MOST_VISITS >> process.n)
        self._iterated: iterative.Fixation | None = None
        self._eliminated: levels.Solution | None = None

    def fp(self, used: Used, time_limit: TimeLimit) -> tuple[np.ndarray, float]:
        """Give the table of fp, and a bound on the relative error of the entries that will be used."""
        if self._process.n <= _LEVELS_NODES:
            (fp,), (error,) = self._by_batch
            least = np.min(fp[used(fp)], initial=1.0)
            if error <= STRICT_ERROR * least:
                return fp, max(ELIMINATION_ERROR, error / least)
        return self._iterate_or_eliminate(
            lambda time_limit: self._fixation(time_limit).accurate_for(used, self._error, time_limit),
            lambda solution: (solution.fp, ELIMINATION_ERROR),
            time_limit,
        )

    def steps(self, time_limit: TimeLimit) -> np.ndarray:
        """Give the table of the mean steps until one type holds every node."""
        return self._iterate_or_eliminate(
            lambda time_limit: iterative.steps(self._process, time_limit, self._passes),
            lambda solution: solution.steps,
            time_limit,
        )

    def fixation_steps(self, used: Used, time_limit: TimeLimit) -> tuple[np.ndarray, float]:
        """Give the table of the mean steps given fixation, and a bound on the relative error of the used entries.

        ``used`` is shown the table of fp. The *winning steps* count 0 for a run in which the mutants die out, so
        their mean divided by fp is the answer.
        """

        def by_iteration(time_limit: TimeLimit) -> tuple[np.ndarray, np.ndarray, float]:
            fixation = self._fixation(time_limit)
            error_each = self._error / 3  # fp's error enters twice, and that of the winning steps once
            fp, fp_error = fixation.accurate_for(every_entry, error_each, time_limit)
            winning_steps, error = fixation.winning_steps(fp, lambda _: used(fp), error_each, time_limit)
            return winning_steps, fp, 2 * fp_error + error

        winning_steps, fp, error = self._iterate_or_eliminate(
            by_iteration, lambda solution: (solution.winning_steps, solution.fp, ELIMINATION_ERROR), time_limit
        )
        # Where the mutants cannot fix, as from the empty set, the entry is not a number in any case.
        too_small = (fp < SMALLEST_SOLVED) & ~self._process.lost_configurations()
        if too_small[used(fp)].any():
            raise ConvergenceError("Fixation is too rare here for its time to be computed: use an r nearer to 1.")
        with np.errstate(all="ignore"):
            return winning_steps / fp, error

    def _iterate_or_eliminate(
        self, iterate: Callable[[TimeLimit], Answer], read: Callable[[levels.Solution], Answer], time_limit: TimeLimit
    ) -> Answer:
        """Answer by ``iterate`` if that can bound its error, and else ``read`` the answer from the solved levels."""
        n = self._process.n
        if n > _LEVELS_NODES:
            return iterate(time_limit)
        if n <= _QUICK_NODES:
            time_limit = Unlimited()
        elif self._eliminated is None:
            with suppress(ConvergenceError):
                return iterate(time_limit)
        if self._eliminated is None:
            self._eliminated = levels.solve(self._process.flip_rates(), time_limit)
        return read(self._eliminated)

    def _fixation(self, time_limit: TimeLimit) -> iterative.Fixation:
        """Give the iterative solution for fp, which later calls refine."""
        if self._iterated is None:
            self._iterated = iterative.Fixation(self._process, time_limit, self._passes)
        return self._iterated

    @cached_property
    def _by_batch(self) -> batch.Tables:
        tables = batch.fixation_tables(self._process.rule, self._process.dense_weights()[None])
        return tables._replace(values=np.clip(np.nan_to_num(tables.values), 0, 1))


def solve_by_elimination(flips: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the tables of fp and of the mean steps for a process, from its ``flip_rates``."""
    size, n = flips.shape
    position, flip_places = _layout(n)
    rates = np.zeros((size, size))
    rates.ravel()[flip_places] = flips / n
    chances, steps = elimination.absorb(rates)
    return chances[position], steps[position]


@cache
def _layout(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Give each configuration's row in the matrix of rates, and where its flips go in the flattened matrix."""
    # The two absorbing states first, then by size: a step changes the size by one, so the matrix is banded.
    size = 2**n
    by_size = np.argsort(set_sizes(n), kind="stable")
    position = np.argsort(np.r_[0, size - 1, by_size[1:-1]])
    flipped = np.arange(size)[:, None] ^ (1 << np.arange(n))
    return position, size * position[:, None] + position[flipped]
