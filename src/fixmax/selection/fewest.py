"""How few seeds, or how cheap a set, reaches a given fp? A search over the amount to spend, which a strategy spends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.choice.estimates import estimate_sets, for_scoring, shown_value
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import plan_for
from fixmax.fixation.floats import STRICT_ERROR
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.sides import Sides
from fixmax.names import SMALLEST_TOLERANCE
from fixmax.notices import notify, withheld
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE, PILOT_SHARE, Effort
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Choice, Task, choose

_ROUGH_TOLERANCE = 0.01  # for finding the neighbourhood; a twenty-fifth of the default's work
_COST_RESOLUTION = 0.02  # as a share; samples cannot tell closer amounts apart
_TOLERANCES_OF_ROOM = 4  # between the target and 1, or no interval could lie above the target


@dataclass(frozen=True)
class _Trial:
    choice: Choice
    estimate: Estimate
    notices: list[str]  # from choosing


def fewest(task: Task, strategy: str, target: float, effort: Effort) -> tuple[Choice, Estimate]:
    """The cheapest set found whose interval lies at or above the target, on samples that the search never saw.

    The amount to spend is counted in whole units, k. The task's menu affords all candidates.
    """
    process, menu, unit = task.process, task.menu, _unit(task)
    most = math.ceil(menu.cost_of(np.flatnonzero(menu.is_candidate)) / unit * (1 - STRICT_ERROR))
    fine = replace(effort, tol=min(effort.tol, max(SMALLEST_TOLERANCE, (1 - target) / _TOLERANCES_OF_ROOM)))
    rough = replace(fine, tol=max(fine.tol, min(_ROUGH_TOLERANCE, (1 - target) / _TOLERANCES_OF_ROOM)))
    if target == 1 or not most:  # from any other start, the mutants can die out
        return _every_candidate(task, target, effort, proved=True)
    chooser, is_solved = (
        _chooser(task, strategy),
        process.is_neutral or plan_for(process, Question.SEEDS, task.method, effort).solver is not None,
    )
    resolution = 0.0 if is_solved or menu.has_one_price else _COST_RESOLUTION
    cheapest = round(menu.costs[menu.is_candidate & (menu.costs > 0)].min() / unit)

    @cache
    def trial(k: int, care: Effort) -> _Trial:
        own = care.share(PILOT_SHARE / 2)
        with withheld() as notices:
            choice = chooser(replace(menu, spend=k * unit), own.share(FIRST_SHARE))
        with withheld():
            (estimate,) = estimate_sets(process, [choice.nodes], task.method, own.child("search", k).share())
        return _Trial(choice, estimate, notices)

    def smallest(passes: Callable[[int], bool], guess: int) -> int:
        has_free_seeds = len(menu.with_free_nodes_given().given) > 0
        return (
            0
            if has_free_seeds and passes(0)
            else _smallest(passes, max(cheapest, guess), cheapest - 1, most, resolution)
        )

    with progress.part(0, PILOT_SHARE):
        rough = rough.share(PILOT_SHARE)
        guess = _first_guess(task, target, unit, effort)
        near = smallest(lambda k: shown_value(trial(k, rough).estimate) >= target, guess)
    with progress.part(PILOT_SHARE, 1 - PILOT_SHARE):
        search = fine.share(FIRST_SHARE)
        k = smallest(lambda k: _reaches(trial(k, search).estimate, target), near)
    if k == most and search.time_limit.ended():  # the rough answer may yet be confirmed
        k = near
    step = max(1, round(resolution * k))
    while k < most:
        found = trial(k, search)
        with withheld() as notices, progress.part(1 - PILOT_SHARE, 1):
            check = for_scoring(fine.child("check", k).share(FIRST_SHARE), process)
            (estimate,) = estimate_sets(process, [found.choice.nodes], task.method, check)
        if _reaches(estimate, target):
            doubts = _doubts(
                trial(less, search) if (less := k - max(1, round(resolution * k))) >= cheapest else None, target, menu
            )
            for notice in dict.fromkeys(found.notices + notices + doubts):
                notify(notice)
            return found.choice, estimate
        k, step = k + step, 2 * step
    last = trial(most - 1, search)
    proved = (
        last.estimate.method == "exact" and last.choice.upper_bound is not None and last.choice.upper_bound < target
    )
    return _every_candidate(task, target, fine, proved, last.estimate.notice)


def _unit(task: Task) -> float:
    """The largest amount of which all costs are multiples."""
    costs = task.menu.costs[task.menu.is_candidate & (task.menu.costs > 0)]
    if len(np.unique(costs)) <= 1:
        return float(costs.max(initial=0)) or 1.0
    grain = 10.0 ** math.floor(math.log10(costs.min() * SMALLEST_TOLERANCE))
    return grain * math.gcd(*(round(cost / grain) for cost in np.unique(costs).tolist()))


def _chooser(task: Task, strategy: str) -> Callable[[Menu, Effort], Choice]:
    """A heuristic ranks the nodes once, and each amount buys the best that fit."""
    rankings: list[np.ndarray] = []

    def chosen(menu: Menu, effort: Effort) -> Choice:
        if STRATEGIES[strategy].bias_aware or (strategy == "neutral" and not task.menu.has_one_price):
            return choose(replace(task, menu=menu), strategy, effort)
        if not rankings:
            rankings.append(
                choose(replace(task, menu=Menu.plain(task.process.n, task.process.n)), strategy, effort).nodes
            )
        return Choice(menu.with_given(menu.take(rankings[0])))

    return chosen


def _first_guess(task: Task, target: float, unit: float, effort: Effort) -> int:
    """For r ≤ 1, no less will do than at r = 1. Above, small sets are the cheap place to start."""
    process, menu = task.process, task.menu.with_free_nodes_given()
    nodes = np.flatnonzero(menu.is_candidate)
    if process.sides is Sides.FAVOURED or not process.drift.solved_within(effort.time_limit):
        return round(menu.costs[nodes].min() / unit)
    nodes = nodes[np.argsort(-process.pi[nodes] / menu.costs[nodes], kind="stable")]
    count = 1 + np.searchsorted(np.cumsum(process.pi[nodes]), target - process.pi[menu.given].sum())
    return round(menu.cost_of(nodes[:count]) / unit)


def _smallest(passes: Callable[[int], bool], guess: int, failing: int, passing: int, resolution: float) -> int:
    """Between two amounts that are taken to fail and to pass: by steps that double away from the guess, and then by
    bisection, until what is left in doubt is one unit or this share.
    """
    k, step = min(guess, passing - 1), max(1, round(4 * resolution * guess))
    while passing - failing > max(1, resolution * passing):
        if passes(k):
            passing, k = k, k - step
        else:
            failing, k = k, k + step
        step *= 2
        if not failing < k < passing:
            k = (failing + passing) // 2
    return passing


def _reaches(found: Estimate, target: float) -> bool:
    return found.value >= target * (1 - STRICT_ERROR) if found.method == "exact" else found.low >= target


def _doubts(cheaper: _Trial | None, target: float, menu: Menu) -> list[str]:
    if cheaper is None or cheaper.estimate.high < target or cheaper.estimate.method == "exact":
        return []
    chosen, advice = (
        cheaper.choice.nodes[len(menu.given) :],
        cheaper.estimate.notice or "A smaller --tol would settle it.",
    )
    what = f"{len(chosen)} seeds" if menu.has_one_price else f"Seeds that cost {menu.cost_of(chosen):g}"
    return [f"{what} may also reach {target:g}: {cheaper.estimate}. {advice}"]


def _every_candidate(
    task: Task, target: float, effort: Effort, proved: bool, why: str | None = None
) -> tuple[Choice, Estimate]:
    nodes = task.menu.with_given(np.flatnonzero(task.menu.is_candidate))
    (estimate,) = estimate_sets(task.process, [nodes], task.method, for_scoring(effort, task.process))
    if not _reaches(estimate, target) or (target == 1 and len(nodes) < task.process.n):
        verb = "do not reach" if estimate.high < target or target == 1 else "were not shown to reach"
        raise InputError(
            f"Even all the candidates together {verb} {target:g}: {estimate}. Lower the target, or allow more."
        )
    if task.menu.costs[task.menu.is_candidate].any():
        verb, what = (
            "can reach" if proved else "was shown to reach",
            "nodes" if len(nodes) == task.process.n else "possible seeds",
        )
        notify(f"No set short of all {len(nodes):,} {what} {verb} fp = {target:g}. {why or ''}".strip())
    return Choice(nodes, 1.0), estimate
