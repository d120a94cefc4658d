"""The one place that picks a method, and falls back from one to another."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice import below_one
from fixmax.fixation.dual import scorer
from fixmax.fixation.dual.pilot import with_more_patience
from fixmax.fixation.exact import table
from fixmax.fixation.exact.limits import OutOfTime
from fixmax.fixation.forward import monte_carlo
from fixmax.fixation.guided import sampler as guided
from fixmax.fixation.guided.groups import can_guide
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.local import forecast
from fixmax.fixation.local import sampler as local
from fixmax.fixation.methods import METHODS, SMALL_GRAPH
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, Seeds
from fixmax.notices import notify
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import FIRST_SHARE, Effort

Answer = TypeVar("Answer")


def solved_if_suitable(solve: Callable[[Budget], Answer], method: str, is_small: bool, budget: Budget) -> Answer | None:
    """None if the caller should sample. Where a solver was tried and failed, a notice says so."""
    if method == "exact":
        return solve(budget)
    try:
        return solve(budget.share(FIRST_SHARE)) if is_small else None
    except OutOfTime as error:
        notify(f"{error.reason} before the exact solver was done, so the answer is sampled instead.")
    except ConvergenceError:
        notify("The exact solver could not bound its error on this graph, so the answer is sampled instead.")
    return None


def sampled_patiently(
    process: Process,
    sample: Callable[[Effort], list[Answer]],
    effort: Effort,
    is_vague: Callable[[Answer], bool],
    width: Callable[[Answer], float],
) -> list[Answer]:
    """If an answer is vague and a time limit leaves room, the dual gets longer to mix, and the narrower one stands."""
    found = sample(effort)
    if any(map(is_vague, found)) and process.has_dual and (patient := with_more_patience(process, effort)):
        return [min(pair, key=width) for pair in zip(found, sample(patient), strict=True)]
    return found


def estimate_sets(process: Process, sets: Sequence[Seeds], method: str, effort: Effort) -> list[Estimate]:
    open_sets = sets if isinstance(sets, EveryNode) else undecided(process, sets)
    found = iter(_by_method(process, open_sets, method, effort) if open_sets else [])
    estimates = [next(found) if 0 < len(nodes) < process.n else _decided(len(nodes) / process.n) for nodes in sets]
    estimates = [_saying_if_below_floats(estimate) for estimate in estimates]
    notices = [estimate.notice for estimate in estimates]
    for notice in [_one_notice(estimates, effort)] if isinstance(sets, EveryNode) else dict.fromkeys(notices):
        if notice:
            notify(notice)
    return estimates


def is_unknown(found: Estimate) -> bool:
    """Does the value only stand in for one that no sample has shown? It must then not be ranked or compared.

    A method that has seen nothing gives the limits that hold anyway, one of them 0 or 1, and mostly their middle.
    """
    if found.low == found.high or found.method == "exact":
        return False
    has_no_floor = found.log10_low == -math.inf
    if has_no_floor and found.high == 1:
        return True
    if has_no_floor and found.method == "ensemble":  # a bound on all nodes has lowered the high end
        return found.value >= found.high / 2
    return (has_no_floor or found.high == 1) and found.value == (found.low + found.high) / 2


def shown_value(found: Estimate) -> float:
    """The value, or the low end if the value is unknown."""
    return found.low if is_unknown(found) else found.value


def _saying_if_below_floats(found: Estimate) -> Estimate:
    if not found.is_below_floats:
        return found
    notice = "fp is too small for a floating-point number, which shows as 0. Its logarithm is in log10_fp."
    return replace(found, notice=f"{found.notice} {notice}" if found.notice else notice)


def _decided(fp: float) -> Estimate:
    return Estimate(fp, fp, fp, "exact")


def _one_notice(estimates: list[Estimate], effort: Effort) -> str | None:
    """For every node at once: the commonest among those that are held to the tolerances."""
    least = EveryNode.least_that_counts(np.array([estimate.value for estimate in estimates]))
    held = (found for found in estimates if found.value >= least or found.reach > effort.tol)
    counts = Counter(found.notice for found in held if found.notice)
    return f"For {counts.total():,} of {len(estimates):,} nodes: {counts.most_common(1)[0][0]}" if counts else None


def _by_method(process: Process, sets: Sequence[Seeds], method: str, effort: Effort) -> list[Estimate]:
    if method not in ("auto", "exact", "forward"):
        process.require_dual()
    # π is found here, where the budget is known, so that a method can take it for granted.
    needs_neutral_law = process.has_dual and method != "forward" and (method != "exact" or process.is_neutral)
    if needs_neutral_law and not process.drift.solved_within(effort.budget):
        notice = f"{effort.budget.ended()} before sampling could start on this large directed graph, so fp is unknown."
        sampler = "dual" if method in ("auto", "exact") else method
        return [Estimate(len(nodes) / process.n, 0.0, 1.0, sampler, notice) for nodes in sets]
    return sampled_patiently(
        process,
        lambda effort: METHODS[method].estimate(process, sets, effort),
        effort,
        lambda found: bool(found.notice) and found.method in ("dual", "ensemble"),
        lambda found: found.half_width,
    )


def automatically(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """The method ``auto``."""
    if process.is_neutral:
        return table.estimates(process, sets, effort)

    def solve(budget: Budget) -> list[Estimate]:
        return table.estimates(process, sets, replace(effort, budget=budget))

    if found := solved_if_suitable(solve, "auto", process.n <= SMALL_GRAPH, effort.budget):
        # Below the solver's range, guided runs still give the logarithm.
        if all(each.low for each in found) or not (process.has_dual and process.sides.exchanged and can_guide(process)):
            return found
        return [
            each if each.low else _below_the_solver(process, seeds, effort, each)
            for seeds, each in zip(sets, found, strict=True)
        ]
    if not process.has_dual:
        notify(
            "With biases on both sides of 1 there is no dual, so only plain forward runs apply. They are often "
            "thousands of times slower, and every seed set needs its own. A larger --tol makes them quicker."
        )
        return monte_carlo.estimates(process, sets, effort)
    if process.sides.exchanged:
        return below_one.estimates(process, sets, effort)
    if allowance := forecast.allowance(process, sets, effort):
        with suppress(local.TooCostly):
            return local.estimates(process, sets, effort, allowance)
    return scorer.estimates(process, sets, effort)


def _below_the_solver(process: Process, seeds: Seeds, effort: Effort, solved: Estimate) -> Estimate:
    (found,) = guided.estimates(process, [seeds], effort)
    return found.capped(solved.high) if found.value <= solved.high else solved


def undecided(process: Process, sets: Sequence[Any]) -> list[Any]:
    """The empty set has lost already, and the full one has won."""
    return [nodes for nodes in sets if 0 < len(nodes) < process.n]


def for_scoring(effort: Effort, process: Process) -> Effort:
    """With random numbers apart from all that choose seeds, even under the same ``rng``."""
    return effort.child("score", process.bias_name)
