"""How few seeds, or how cheap a set, reaches a target value?

The search is over the *budget*, the amount to spend, counted in whole *units*. With no costs, a unit is one seed. A
*trial* lets a strategy spend one budget, and scores its seeds. There are three phases:

1. Rough trials find about where the value crosses the target.
2. Trials at the full tolerance find the smallest budget whose whole interval lies at or above the target.
3. Fresh samples must confirm those seeds, since the search favours lucky scores. Until they do, the budget goes up.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.questions.probability import for_scoring
from fixmax.fixation.shared.floats import STRICT_ERROR
from fixmax.fixation.shared.intervals import Estimate, shown_value
from fixmax.names import SMALLEST_TOLERANCE
from fixmax.notices import notify, withheld
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE, PILOT_SHARE, Effort
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Choice, Task, choose

_ROUGH_TOLERANCE = 0.01  # for the first phase; a twenty-fifth of the default's work
_COST_RESOLUTION = 0.02  # as a share; samples cannot tell closer budgets apart
_TOLERANCES_OF_ROOM = 4  # between the target and 1, or no interval could lie above the target


def fewest(task: Task, strategy: str, target: float, effort: Effort) -> tuple[Choice, Estimate]:
    """Give the cheapest set found whose interval lies at or above the target, on samples that the search never saw.

    The task's menu must afford all candidates.
    """
    is_useful = task.menu.is_candidate & task.objective.deciding_nodes(task.process)
    task = replace(task, menu=replace(task.menu, is_candidate=is_useful))
    has_nothing_to_buy = not task.menu.costs[task.menu.is_candidate].any()
    if has_nothing_to_buy or _takes_all_nodes(task, target):
        return _every_candidate(task, target, effort, is_proved=True)
    search = _BudgetSearch(task, strategy, target, effort)
    widest_tolerance = (1 - target) / _TOLERANCES_OF_ROOM
    fine = replace(effort, tol=min(effort.tol, max(SMALLEST_TOLERANCE, widest_tolerance)))
    rough = replace(fine, tol=max(fine.tol, min(_ROUGH_TOLERANCE, widest_tolerance)))

    with progress.part(0, PILOT_SHARE):
        rough = rough.share(PILOT_SHARE)
        guess = search.first_guess(effort)
        rough_budget = search.smallest(lambda estimate: shown_value(estimate) >= target, guess, rough)

    with progress.part(PILOT_SHARE, 1 - PILOT_SHARE):
        searching = fine.share(FIRST_SHARE)
        budget = search.smallest(lambda estimate: _reaches(estimate, target), rough_budget, searching)
    if budget == search.full_budget and searching.time_limit.ended():  # the rough answer may yet be confirmed
        budget = rough_budget

    confirmed = search.confirm_from(budget, searching, fine)
    if confirmed is not None:
        return confirmed

    # Only all the candidates are left. That is proved if exact values rule out the next smaller budget.
    last = search.trial(search.full_budget - 1, searching)
    bound = last.choice.upper_bound
    is_proved = last.estimate.method == "exact" and bound is not None and bound < target
    return _every_candidate(task, target, fine, is_proved, last.estimate.notice)


@dataclass(frozen=True)
class _Trial:
    choice: Choice
    estimate: Estimate
    notices: list[str]  # from choosing; shown only if these seeds become the answer


class _BudgetSearch:
    """The trials of one strategy at different budgets, all of which are in units."""

    def __init__(self, task: Task, strategy: str, target: float, effort: Effort) -> None:
        menu = task.menu
        self.task = task
        self.strategy = strategy
        self.target = target
        prices = menu.costs[menu.is_candidate & (menu.costs > 0)]
        self.unit = _common_unit(prices)
        self.least_budget = round(prices.min() / self.unit)  # buys the cheapest node that is not free
        total_cost = menu.cost_of(np.flatnonzero(menu.is_candidate))
        self.full_budget = math.ceil(total_cost / self.unit * (1 - STRICT_ERROR))  # buys every candidate
        is_solved = task.objective.is_solved(task, effort)
        self.resolution = 0.0 if is_solved or menu.has_one_price else _COST_RESOLUTION
        self._trials: dict[tuple[int, Effort], _Trial] = {}
        self._ranking: np.ndarray | None = None

    def first_guess(self, effort: Effort) -> int:
        """Guess the budget from the objective's worths, as if they added up. If it has none, guess one seed."""
        menu = self.task.menu.with_free_nodes_given()
        worths = self.task.objective.worths_for_a_guess(self.task.process, effort.time_limit)
        if worths is None:
            return self.least_budget
        nodes = np.flatnonzero(menu.is_candidate)
        nodes = nodes[np.argsort(-worths[nodes] / menu.costs[nodes], kind="stable")]
        lacking = self.target - worths[menu.given].sum()
        count = 1 + np.searchsorted(np.cumsum(worths[nodes]), lacking)
        return round(menu.cost_of(nodes[:count]) / self.unit)

    def smallest(self, is_enough: Callable[[Estimate], bool], guess: int, effort: Effort) -> int:
        """Find the smallest budget whose trial has a score that is enough. The full budget is taken to have one."""

        def passes(budget: int) -> bool:
            return is_enough(self.trial(budget, effort).estimate)

        has_free_seeds = len(self.task.menu.with_free_nodes_given().given) > 0
        if has_free_seeds and passes(0):
            return 0
        guess = max(self.least_budget, guess)
        return _smallest(passes, guess, self.least_budget - 1, self.full_budget, self.resolution)

    def confirm_from(self, budget: int, searching: Effort, checking: Effort) -> tuple[Choice, Estimate] | None:
        """Raise the budget by doubling steps until fresh samples confirm its seeds. Give None at the full budget."""
        step = self._smallest_step(budget)
        while budget < self.full_budget:
            trial = self.trial(budget, searching)
            with withheld() as scoring_notices, progress.part(1 - PILOT_SHARE, 1):
                fresh = for_scoring(checking.child("check", budget).share(FIRST_SHARE), self.task.process)
                estimate = _score(self.task, trial.choice.nodes, fresh)
            if _reaches(estimate, self.target):
                doubts = self._doubts_about(budget, searching)
                for notice in dict.fromkeys(trial.notices + scoring_notices + doubts):
                    notify(notice)
                return trial.choice, estimate
            budget += step
            step *= 2
        return None

    def trial(self, budget: int, effort: Effort) -> _Trial:
        """Choose seeds for this budget and score them, once for each effort."""
        if (budget, effort) not in self._trials:
            own = effort.share(PILOT_SHARE / 2)
            menu = replace(self.task.menu, spend=budget * self.unit)
            with withheld() as notices:
                choice = self._choose(menu, own.share(FIRST_SHARE))
            with withheld():
                estimate = _score(self.task, choice.nodes, own.child("search", budget).share())
            self._trials[budget, effort] = _Trial(choice, estimate, notices)
        return self._trials[budget, effort]

    def _choose(self, menu: Menu, effort: Effort) -> Choice:
        """Run the strategy on this menu. A heuristic ranks the nodes once, and each budget buys the best that fit."""
        task = self.task
        solves_a_knapsack = self.strategy == "neutral" and not task.menu.has_one_price
        if STRATEGIES[self.strategy].bias_aware or solves_a_knapsack:
            return choose(replace(task, menu=menu), self.strategy, effort)
        if self._ranking is None:
            every_node = Menu.plain(task.process.n, task.process.n)
            self._ranking = choose(replace(task, menu=every_node), self.strategy, effort).nodes
        return Choice(menu.with_given(menu.take(self._ranking)))

    def _smallest_step(self, budget: int) -> int:
        return max(1, round(self.resolution * budget))

    def _doubts_about(self, budget: int, effort: Effort) -> list[str]:
        """Give a notice if the next smaller budget may reach the target too, and otherwise none."""
        smaller_budget = budget - self._smallest_step(budget)
        if smaller_budget < self.least_budget:
            return []
        cheaper = self.trial(smaller_budget, effort)
        if cheaper.estimate.high < self.target or cheaper.estimate.method == "exact":
            return []
        menu = self.task.menu
        bought = cheaper.choice.nodes[len(menu.given) :]
        what = f"{len(bought)} seeds" if menu.has_one_price else f"Seeds that cost {menu.cost_of(bought):g}"
        advice = cheaper.estimate.notice or "A smaller --tol would settle it."
        return [f"{what} may also reach {self.target:g}: {cheaper.estimate}. {advice}"]


def _common_unit(prices: np.ndarray) -> float:
    """Give the largest amount of which all these prices are multiples, once they are rounded to a fine grain."""
    distinct = np.unique(prices).tolist()
    if len(distinct) == 1:
        return float(distinct[0])
    grain = 10.0 ** math.floor(math.log10(prices.min() * SMALLEST_TOLERANCE))
    in_grains = [round(price / grain) for price in distinct]
    return grain * math.gcd(*in_grains)


def _smallest(passes: Callable[[int], bool], guess: int, failing: int, passing: int, resolution: float) -> int:
    """Find the smallest budget that passes, between one that is taken to fail and one that is taken to pass.

    Steps double away from the guess, and then bisection takes over. It ends when what is left in doubt is one unit, or
    the share ``resolution`` of the answer.
    """
    budget = min(guess, passing - 1)
    step = max(1, round(4 * resolution * guess))
    while passing - failing > max(1, resolution * passing):
        if passes(budget):
            passing = budget
            budget -= step
        else:
            failing = budget
            budget += step
        step *= 2
        if not failing < budget < passing:  # the step went past what is known already
            budget = (failing + passing) // 2
    return passing


def _score(task: Task, seeds: np.ndarray, effort: Effort) -> Estimate:
    (estimate,) = task.objective.score(task.process, [seeds], task.method, effort)
    return estimate


def _reaches(estimate: Estimate, target: float) -> bool:
    """Tell whether the whole interval lies at or above the target. An exact value may miss it by rounding error."""
    if estimate.method == "exact":
        return estimate.value >= target * (1 - STRICT_ERROR)
    return estimate.low >= target


def _takes_all_nodes(task: Task, target: float) -> bool:
    return target == 1 and task.objective.only_all_nodes_reach_one


def _every_candidate(
    task: Task, target: float, effort: Effort, is_proved: bool, reason: str | None = None
) -> tuple[Choice, Estimate]:
    """Answer with all the candidates, or raise an InputError if even they fall short.

    ``is_proved`` says that no fewer can do, and ``reason`` is why samples could not show that fewer do.
    """
    nodes = task.menu.with_given(np.flatnonzero(task.menu.is_candidate))
    estimate = _score(task, nodes, for_scoring(effort, task.process))
    is_deciding = task.objective.deciding_nodes(task.process)
    has_all_nodes = is_deciding[nodes].sum() == is_deciding.sum()
    takes_all_nodes = _takes_all_nodes(task, target)
    if not _reaches(estimate, target) or (takes_all_nodes and not has_all_nodes):
        verb = "do not reach" if estimate.high < target or takes_all_nodes else "were not shown to reach"
        raise InputError(
            f"Even all the candidates together {verb} {target:g}: {estimate}. Lower the target, or allow more."
        )
    if task.menu.costs[task.menu.is_candidate].any():
        verb = "can reach" if is_proved else "was shown to reach"
        what = "nodes" if has_all_nodes else "possible seeds"
        finding = f"No set short of all {len(nodes):,} {what} {verb} {task.objective.name} = {target:g}."
        if not is_deciding.all():
            finding = f"No set short of all candidates in the root {verb} {task.objective.name} = {target:g}."
        notify(f"{finding} {reason}" if reason else finding)
    return Choice(nodes, 1.0), estimate
