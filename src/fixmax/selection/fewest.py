"""How few seeds reach a given fp? A search over k, in which a strategy chooses each set."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from fixmax.fixation.choice import estimate_sets, for_scoring
from fixmax.fixation.floats import STRICT_ERROR
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.sides import Sides
from fixmax.names import SMALLEST_TOLERANCE
from fixmax.notices import notify, withheld
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE, PILOT_SHARE, Effort
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Choice, Task, choose

_ROUGH_TOLERANCE = 0.01  # for finding the neighbourhood; a twenty-fifth of the default's work
_TOLERANCES_OF_ROOM = 4  # between the target and 1, or no interval could lie above the target


@dataclass(frozen=True)
class _Trial:
    choice: Choice
    estimate: Estimate
    notices: list[str]  # from choosing


def fewest(task: Task, strategy: str, target: float, effort: Effort) -> tuple[Choice, Estimate]:
    """The smallest set found whose interval lies at or above the target, on samples that the search never saw."""
    n, process = task.process.n, task.process
    fine = replace(effort, tol=min(effort.tol, max(SMALLEST_TOLERANCE, (1 - target) / _TOLERANCES_OF_ROOM)))
    rough = replace(fine, tol=max(fine.tol, min(_ROUGH_TOLERANCE, (1 - target) / _TOLERANCES_OF_ROOM)))
    if target == 1:  # from any other start, the mutants can die out
        return _every_node(task, target, effort, proved=True)
    chooser = _chooser(task, strategy)

    @cache
    def trial(k: int, care: Effort) -> _Trial:
        own = care.share(PILOT_SHARE)
        with withheld() as notices:
            choice = chooser(k, own.share(FIRST_SHARE))
        with withheld():
            (estimate,) = estimate_sets(process, [choice.nodes], task.method, own.child("search", k).share())
        return _Trial(choice, estimate, notices)

    with progress.part(0, PILOT_SHARE):
        near = _smallest(lambda k: trial(k, rough).estimate.value >= target, _first_guess(task, target, effort), n)
    with progress.part(PILOT_SHARE, 1 - PILOT_SHARE):
        k, step = _smallest(lambda k: _reaches(trial(k, fine).estimate, target), near, n), 1
    while k < n:
        found = trial(k, fine)
        with withheld() as notices, progress.part(1 - PILOT_SHARE, 1):
            check = for_scoring(fine.child("check", k).share(FIRST_SHARE), process)
            (estimate,) = estimate_sets(process, [found.choice.nodes], task.method, check)
        if _reaches(estimate, target):
            for notice in dict.fromkeys(
                found.notices + notices + _doubts(trial(k - 1, fine) if k > 1 else None, target)
            ):
                notify(notice)
            return found.choice, estimate
        k, step = k + step, 2 * step
    last = trial(n - 1, fine)
    proved = (
        last.estimate.method == "exact" and last.choice.upper_bound is not None and last.choice.upper_bound < target
    )
    return _every_node(task, target, effort, proved, last.estimate.notice)


def _chooser(task: Task, strategy: str) -> Callable[[int, Effort], Choice]:
    """A ranking is made once, and each k takes the top of it."""
    rankings: list[np.ndarray] = []

    def chosen(k: int, effort: Effort) -> Choice:
        if STRATEGIES[strategy].bias_aware:
            return choose(replace(task, k=k), strategy, effort)
        if not rankings:
            rankings.append(choose(replace(task, k=task.process.n), strategy, effort).nodes)
        return Choice(rankings[0][:k])

    return chosen


def _first_guess(task: Task, target: float, effort: Effort) -> int:
    """For r ≤ 1, no fewer seeds will do than at r = 1. Above, small sets are the cheap place to start."""
    if task.process.sides is Sides.FAVOURED or not task.process.drift.solved_within(effort.budget):
        return 1
    return min(task.process.n, 1 + int(np.searchsorted(np.cumsum(np.sort(task.process.neutral)[::-1]), target)))


def _smallest(passes: Callable[[int], bool], guess: int, n: int) -> int:
    """By steps that double away from the guess, and then bisection. All n nodes always pass."""
    failing, passing, k, step = 0, n, min(guess, n - 1), 1
    while passing - failing > 1:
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


def _doubts(one_fewer: _Trial | None, target: float) -> list[str]:
    if one_fewer is None or one_fewer.estimate.high < target or one_fewer.estimate.method == "exact":
        return []
    advice = one_fewer.estimate.notice or "A smaller --tol would settle it."
    return [f"{len(one_fewer.choice.nodes)} seeds may also reach {target:g}: {one_fewer.estimate}. {advice}"]


def _every_node(
    task: Task, target: float, effort: Effort, proved: bool, why: str | None = None
) -> tuple[Choice, Estimate]:
    nodes = np.arange(task.process.n)
    verb = "can reach" if proved else "was shown to reach"
    notify(f"No set short of all {len(nodes):,} nodes {verb} fp = {target:g}. {why or ''}".strip())
    return Choice(nodes, 1.0), estimate_sets(task.process, [nodes], task.method, effort)[0]
