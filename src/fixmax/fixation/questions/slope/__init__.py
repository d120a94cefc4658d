"""The slope of fp at r = 1, from the time that two coalescing walks spend apart.

When a node copies a parent, that parent has won over a rival, which the rule names. The walks start at those two, for
a node drawn by π times its rate. With H[a,b] the time that they spend at a and b, the slope for
seeds S is the sum of H over a in S and b outside it.

``solved.py``, ``between_demes.py`` and ``sampled.py`` find H. ``by_node.py`` splits the slope among the nodes, and
``games.py`` finds it for a cooperator, both from ``differences.py``.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import follow, plan_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import root_of, where_selection_acts
from fixmax.fixation.model.starts import RandomSeeds, Seeds, neutral_fp
from fixmax.fixation.model.well_mixed import baseline_rule
from fixmax.fixation.questions.slope import between_demes, sampled, solved
from fixmax.fixation.shared.intervals import Interval
from fixmax.fixation.shared.means import written
from fixmax.notices import notify
from fixmax.runtime.effort import Effort


@dataclass(frozen=True)
class Slope:
    """How the fixation probability rises with r, at r = 1.

    Attributes
    ----------
    neutral
        fp at r = 1.
    slope, low, high
        The derivative of fp in r, which the paper calls c(G,S),
        with its 95% interval, or with the solver's error bound.
    effective_size, effective_size_low, effective_size_high
        The size of the complete graph on which one mutant has the slope that a random one has here. If it is above
        the number of nodes, the graph amplifies weak selection. For demes, it is the size of one such deme.
    method
        ``"exact"`` or ``"dual"``.
    notice
        Why the interval is wider than was asked, or None.

    See Also
    --------
    fixation_slope : Gives one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> round(fixmax.fixation_slope(nx.star_graph(9)).effective_size, 1)
    3.6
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
        size = Interval(self.effective_size, self.effective_size_low, self.effective_size_high)
        return (
            f"fp at r = 1: {self.neutral:.6g}\n"
            f"slope: {written(Interval(self.slope, self.low, self.high), self.method)}\n"
            f"effective size: {written(size, self.method)}"
        )


def slope_of(process: Process, seeds: Seeds, method: str, effort: Effort) -> Slope:
    """Give the slope by whichever method the plan picks. The process is at r = 1, and random seeds are one mutant."""
    assert not isinstance(seeds, RandomSeeds) or seeds.k == 1
    if root_of(process):
        return _by_root(process, seeds, method, effort)
    if not process.drift.solved_within(effort.time_limit):
        raise ConvergenceError(f"{effort.time_limit.ended()} before π of this large directed graph was found.")
    plan = plan_for(process, Question.SLOPE, method, effort)
    answers: list[Slope] = follow(
        plan,
        [seeds],
        effort.child("slope"),
        awaits_mixing=lambda slope: slope.effective_size_high == math.inf,
        width=lambda slope: slope.effective_size_high,
    )
    if answers[0].notice:
        notify(answers[0].notice)
    return answers[0]


def _by_root(process: Process, seeds: Seeds, method: str, effort: Effort) -> Slope:
    """Give the slope on a graph with one root. The walks never leave it, so H and the effective size are its own."""
    arena = where_selection_acts(process, seeds)
    if arena is None:
        zero = Interval(0.0, 0.0, 0.0)
        return _result(process, seeds, zero, zero, "exact")
    inside = slope_of(arena.process, arena.seeds, method, effort)
    slope = Interval(inside.slope, inside.low, inside.high).scaled(arena.chance)
    offset = baseline_rule(arena.process).effective_size_offset
    sizes = inside.effective_size, inside.effective_size_low, inside.effective_size_high
    time_apart = Interval(*((size - offset) / 2 for size in sizes))
    return _result(process, seeds, slope, time_apart, inside.method, inside.notice)


def by_solving(process: Process, starts: Sequence[Seeds], effort: Effort) -> list[Slope]:
    """Give each start's slope from the solved times of all pairs."""
    pairs = solved.solve(process.on_individuals(), effort.time_limit)
    return [_result(process, seeds, pairs.slope(seeds), pairs.total(), "exact") for seeds in starts]


def by_solving_for_demes(process: Process, starts: Sequence[Seeds], effort: Effort) -> list[Slope]:
    """Give each start's slope from the solved times of all pairs of demes."""
    return [
        _result(process, seeds, *between_demes.solve(process, seeds, effort.time_limit), "exact") for seeds in starts
    ]


def by_sampling(process: Process, starts: Sequence[Seeds], effort: Effort) -> list[Slope]:
    """Give each start's slope from sampled pairs of walks."""
    results = []
    for seeds in starts:
        slope, time_apart, notice = sampled.PairsOfWalks(process, seeds, effort).answer()
        results.append(_result(process, seeds, slope, time_apart, "dual", notice))
    return results


def _result(
    process: Process, seeds: Seeds, slope: Interval, time_apart: Interval, method: str, notice: str | None = None
) -> Slope:
    """``time_apart`` is the sum of H over all pairs."""
    effective_size = Interval(*(baseline_rule(process).effective_size_offset + 2 * time for time in time_apart.numbers))
    return Slope(neutral_fp(process, seeds), *slope.numbers, *effective_size.numbers, method, notice)
