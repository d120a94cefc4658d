"""Does a graph favour cooperation, when selection is weak? See docs/weak.md.

A mutant is a cooperator, who pays c and gives b. Node v plays with its parents w, with the weights I[v,w], and its
fitness is 1 + δ times its payoff. The derivative of fp in δ is b × *benefit* - c × *cost*. With M as in
``differences.py``, and B as in ``contests.py``:

    cost    = Σ B[v,v′]·I[v,w]·M[v,v′]
    benefit = Σ B[v,v′]·I[v,w]·(M[w,v′] - M[w,v])
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import where_selection_acts
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.questions.slope import differences
from fixmax.fixation.questions.slope.contests import Contests
from fixmax.fixation.questions.slope.products import is_dense
from fixmax.fixation.shared.floats import PRINTED_ERROR
from fixmax.fixation.shared.intervals import Interval
from fixmax.fixation.shared.means import written
from fixmax.matrices import row_sums
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit


@dataclass(frozen=True)
class Cooperation:
    """Whether weak selection favours a cooperator, who pays c to give each partner b. Printing it says so in words.

    The cooperator's fixation probability is above the neutral one if b × ``benefit`` > c × ``cost``.

    Attributes
    ----------
    benefit, benefit_low, benefit_high, cost, cost_low, cost_high
        How much a unit of b raises fp, and a unit of c lowers it, for each unit of the strength of selection. The low
        and high ends are the solver's error bounds. A benefit that cannot be told from 0 is given as 0.
    critical_ratio, critical_ratio_low, critical_ratio_high
        The cost over the benefit. Cooperation is favoured if b/c is above a positive ratio, and spite if b/c is below
        a negative one. It is infinite if there is no benefit. Unless that is exactly 0, even the sign is then unknown,
        and the ends are minus and plus infinity.
    structure_coefficient
        σ. With the payoffs [[a, b], [c, d]], the first strategy fixes more often than the second if σa + b > c + σd.
        It is not a number unless the mutant is one uniformly random node.
    verdict
        ``"cooperation"``, ``"spite"`` or ``"neither"``: what can be favoured.
    method
        ``"exact"``.
    notice
        Why the ratio has fewer digits than usual, or None.

    See Also
    --------
    cooperation : Gives one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> found = fixmax.cooperation(nx.petersen_graph())
    >>> found.verdict, round(found.critical_ratio, 6), round(found.structure_coefficient, 6)
    ('cooperation', 6.0, 1.4)
    """

    benefit: float
    benefit_low: float
    benefit_high: float
    cost: float
    cost_low: float
    cost_high: float
    critical_ratio: float
    critical_ratio_low: float
    critical_ratio_high: float
    structure_coefficient: float
    verdict: str
    method: str
    notice: str | None = None

    def __str__(self) -> str:
        ratio = _signed(self.critical_ratio, self.critical_ratio_low, self.critical_ratio_high)
        finding = {
            "cooperation": "Cooperation is favoured where benefit over cost, b/c, is above the critical ratio.",
            "spite": "Cooperation is never favoured. Spite (b < 0) is, where b/c is below the critical ratio.",
            "neither": "Neither cooperation nor spite is favoured: what a cooperator gives does not change its fp.",
        }[self.verdict]
        lines = [
            finding,
            f"critical ratio: {ratio}",
            f"benefit: {_signed(self.benefit, self.benefit_low, self.benefit_high)}",
            f"cost: {_signed(self.cost, self.cost_low, self.cost_high)}",
        ]
        if not math.isnan(self.structure_coefficient):
            lines.append(f"structure coefficient: {self._written_coefficient()}")
        return "\n".join([*lines, "This holds for weak selection only, where payoffs change fitness very little."])

    def _written_coefficient(self) -> str:
        low, high = coefficient_bounds(self.benefit_low, self.benefit_high, self.cost_low, self.cost_high)
        if low <= 0 <= high and self.cost > 0:
            return f"0 (to within {max(-low, high):.1g})"
        if self.verdict == "neither":
            return "1"
        return _signed(self.structure_coefficient, low, high)


def coefficient_bounds(
    benefit_low: float, benefit_high: float, cost_low: float, cost_high: float
) -> tuple[float, float]:
    """Carry the error bounds through to σ."""
    # It rises with the benefit. A change in the cost moves it one way or the other, so all four corners count.
    corners = [_coefficient(benefit, cost) for benefit in (benefit_low, benefit_high) for cost in (cost_low, cost_high)]
    return min(corners), max(corners)


def _signed(value: float, low: float, high: float) -> str:
    """Write a number of either sign, with the digits that its bounds support."""
    if math.isinf(value):
        return "infinite"
    if value == 0:
        return f"0 (to within {max(-low, high):.1g})" if low < high else "0 (exact)"
    if value > 0:
        return written(Interval(value, low, high), "exact")
    size = written(Interval(-value, -high, -low), "exact")
    return f"-{size}" if size.endswith("(exact)") else f"{value:.6g} (solved, within {low:.6g} to {high:.6g})"


def cooperation_of(process: Process, seeds: Seeds, payoffs: str, effort: Effort) -> Cooperation:
    """Judge the game on a process at r = 1. ``payoffs`` is "averaged" or "accumulated", and random seeds are one."""
    values = np.zeros(2)
    errors = np.zeros(2)
    arena = where_selection_acts(process, seeds)
    if arena:
        inside = differences.prepared(arena.process, "Cooperation", effort.time_limit)
        partners = process.network.transition if payoffs == "averaged" else process.network.in_weights
        if len(arena.nodes) < process.n:
            partners = partners[arena.nodes][:, arena.nodes]
        found = differences.read(inside, arena.seeds, _Game(inside, partners, effort.time_limit), effort.time_limit)
        values = arena.chance * found.values
        errors = arena.chance * found.errors
    is_uniform = isinstance(seeds, RandomSeeds) and (seeds.chances is None or np.ptp(seeds.chances) == 0)
    benefit, cost = values.tolist()
    benefit_error, cost_error = errors.tolist()
    answer = _judged(benefit, cost, benefit_error, cost_error, has_coefficient=bool(is_uniform))
    if answer.notice:
        notify(answer.notice)
    return answer


def _judged(benefit: float, cost: float, benefit_error: float, cost_error: float, has_coefficient: bool) -> Cooperation:
    """Carry the error bounds through to the ratio, and give the verdict."""
    benefit_ends = (benefit - benefit_error, benefit + benefit_error)
    cost = max(cost, 0.0)
    cost_ends = (max(0.0, cost - cost_error), cost + cost_error)
    notice = None
    if abs(benefit) <= benefit_error:
        verdict = "neither"
        benefit = 0.0
        ratio = math.inf
        ratio_ends = (-math.inf if benefit_error else math.inf, math.inf)
    else:
        verdict = "cooperation" if benefit > 0 else "spite"
        ratio = cost / benefit
        corners = [each_cost / each_benefit for each_cost in cost_ends for each_benefit in benefit_ends]
        ratio_ends = (min(corners), max(corners))
        if ratio_ends[1] - ratio_ends[0] > 10 * PRINTED_ERROR * abs(ratio):
            notice = "The benefit is a small difference of large terms, so the ratio is known only within its bounds."
    coefficient = _coefficient(benefit, cost) if has_coefficient else math.nan
    if abs(cost + benefit) <= cost_error + benefit_error and has_coefficient and cost:
        coefficient = 0.0  # not rounding noise
    return Cooperation(
        benefit, *benefit_ends, cost, *cost_ends, ratio, *ratio_ends, coefficient, verdict, "exact", notice
    )


def _coefficient(benefit: float, cost: float) -> float:
    """Give σ = (ratio + 1) / (ratio - 1). Where fitness never counts, the game has no say, and there is none."""
    if cost == benefit:
        return math.inf if cost else math.nan
    return (cost + benefit) / (cost - benefit)


class _Game(differences.Reader):
    """Reads the benefit and the cost. Row v of ``partners`` has the weights I[v,w]."""

    def __init__(self, process: Process, partners: sparse.csr_array, time_limit: TimeLimit) -> None:
        self.contests = Contests(process, time_limit)
        self.partners = partners.toarray() if is_dense(partners) else partners
        self.games_of_holder = row_sums(partners)[self.contests.holders]

    def values(self, times: np.ndarray) -> np.ndarray:
        return self._benefit_and_cost(times, own_sign=-1)

    def errors(self, bounds: np.ndarray) -> np.ndarray:
        return self._benefit_and_cost(bounds, own_sign=1)

    def shortfall(self, values: np.ndarray, errors: np.ndarray) -> float:
        return float(np.where(errors > 0, errors / (PRINTED_ERROR * np.abs(values)), 0).max())

    def _benefit_and_cost(self, times: np.ndarray, own_sign: int) -> np.ndarray:
        """Sum both formulas. The benefit's term M[w,v] gets this sign, since errors add where the values subtract."""

        def gifts_to_the_holder(holders: slice) -> np.ndarray:
            gifts = self.partners[holders] @ times
            own = (np.arange(len(gifts)), np.arange(holders.start, holders.stop))
            gifts += own_sign * gifts[own][:, None]
            gifts[own] = 0  # a holder that is its own rival gains nothing
            return gifts

        benefit = self.contests.by_entry(gifts_to_the_holder).sum()
        cost = self.contests.by_entry(lambda holders: times[holders]) @ self.games_of_holder
        return np.array([benefit, cost])
