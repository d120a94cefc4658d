"""The slope of fp at r = 1, from the time that two coalescing walks spend apart.

The walks start at two parents of a node drawn from π. With G[a,b] the time that they spend at a and b, the slope for
seeds S is the sum of G over a in S and b outside it.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from fixmax.errors import ConvergenceError, InputError
from fixmax.fixation import neutral
from fixmax.fixation.dual.pilot import with_more_patience
from fixmax.fixation.exact.limits import solved_or_none
from fixmax.fixation.means import Mean
from fixmax.fixation.process import Process
from fixmax.fixation.slope import sampled, solved
from fixmax.fixation.starts import RandomSeeds, neutral_fp
from fixmax.notices import notify
from fixmax.runtime.effort import Effort


@dataclass(frozen=True)
class Slope:
    """How fp rises with r, at r = 1.

    Attributes
    ----------
    neutral
        fp at r = 1.
    slope, low, high
        c(G,S), with its 95% interval, or with the solver's error bound.
    effective_size, effective_size_low, effective_size_high
        The size of the complete graph on which one mutant has the slope that a random one has here. If it is above
        the number of nodes, the graph amplifies weak selection.
    method
        ``"exact"`` or ``"dual"``.
    notice
        Why the interval is wider than was asked, or None.
    """

    neutral: float
    slope: float
    low: float
    high: float
    effective_size: float
    effective_size_low: float
    effective_size_high: float
    method: str
    notice: str | None = None

    def __str__(self) -> str:
        size = Mean(self.effective_size, self.effective_size_low, self.effective_size_high)
        return (
            f"fp at r = 1: {self.neutral:.6g}\n"
            f"slope: {Mean(self.slope, self.low, self.high).written(self.method)}\n"
            f"effective size: {size.written(self.method)}"
        )


def slope_of(process: Process, seeds: np.ndarray | None, method: str, effort: Effort) -> Slope:
    """``process`` is at r = 1. Without seeds, for one random mutant."""
    if not neutral.solved_within(process.network, effort.budget):
        raise ConvergenceError(f"{effort.budget.ended()} before π of this large directed graph was found.")
    inside = np.zeros(process.n, bool) if seeds is None else process.fitter_nodes(seeds)
    exact = _solved_if_asked(process, inside, method, effort)
    cut, total, notice = exact or _sampled(process, inside, effort.child("slope"), of_one=seeds is None)
    if notice:
        notify(notice)
    slope = total.scaled(1 / process.n) if seeds is None else cut
    fp = neutral_fp(process, RandomSeeds(1) if seeds is None else seeds)
    size = Mean(*(2 + 2 * time for time in total))
    return Slope(min(1.0, fp), *slope, *size, "exact" if exact else "dual", notice)


def _solved_if_asked(
    process: Process, inside: np.ndarray, method: str, effort: Effort
) -> tuple[Mean, Mean, None] | None:
    if method == "exact" and process.n > solved.MOST_NODES:
        raise InputError(
            f"The slope is solved on up to {solved.MOST_NODES:,} nodes, and this graph has {process.n:,}. "
            "Use the method 'auto' to sample it."
        )
    if method == "dual" or process.n > solved.MOST_NODES:
        return None
    solve = partial(solved.solve, process)
    pairs = solve(effort.budget) if method == "exact" else solved_or_none(solve, effort.budget)
    return (pairs.cut(inside), pairs.total(), None) if pairs else None


def _sampled(process: Process, inside: np.ndarray, effort: Effort, of_one: bool) -> tuple[Mean, Mean, str | None]:
    found = sampled.time_apart(process, inside, effort, of_one)
    if found[1].high == math.inf and (patient := with_more_patience(process, effort)):
        return min(found, sampled.time_apart(process, inside, patient, of_one), key=lambda each: each[1].high)
    return found
