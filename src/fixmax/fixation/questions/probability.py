"""The fixation probability (fp) of seed sets, by whichever method the plan picks."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import follow, plan_for
from fixmax.fixation.methods import mass_bounds
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import root_of
from fixmax.fixation.model.starts import EveryNode, Seeds
from fixmax.fixation.shared.intervals import Estimate, shown_value
from fixmax.notices import notify
from fixmax.runtime.effort import Effort


def estimate_sets(process: Process, sets: Sequence[Seeds], method: str, effort: Effort) -> list[Estimate]:
    """Give each seed set's fp with its interval, and tell the user of any that is less precise than was asked."""
    root = root_of(process)
    estimator = partial(_on_connected_graph, method)
    found = root.estimates(sets, estimator, effort) if root else estimator(process, sets, effort)
    estimates = [_noting_underflow(estimate) for estimate in found]
    if isinstance(sets, EveryNode):
        in_root = [estimates[node] for node in root.nodes] if root else estimates
        notices = [_one_notice_for_all_nodes(in_root, effort)]
    else:
        notices = list(dict.fromkeys(estimate.notice for estimate in estimates))
    for notice in filter(None, notices):
        notify(notice)
    return estimates


def undecided(process: Process, sets: Sequence[Any]) -> list[Any]:
    """Leave out the empty set, which has lost already, and the full one, which has won."""
    return [seeds for seeds in sets if 0 < len(seeds) < process.n]


def for_scoring(effort: Effort, process: Process) -> Effort:
    """Give the effort random numbers that no search for seeds has used, or luck in the search would raise the score."""
    return effort.child("score", process.bias_name)


def _on_connected_graph(method: str, process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    open_sets = sets if isinstance(sets, EveryNode) else undecided(process, sets)
    computed = iter(_compute(process, open_sets, method, effort) if open_sets else [])
    estimates = []
    for seeds in sets:
        if 0 < len(seeds) < process.n:
            estimates.append(next(computed))
        else:
            certain = len(seeds) / process.n
            estimates.append(Estimate(certain, certain, certain, "exact"))
    return estimates


def _compute(process: Process, sets: Sequence[Seeds], method: str, effort: Effort) -> list[Estimate]:
    question = Question.EVERY_NODE if isinstance(sets, EveryNode) else Question.FP
    plan = plan_for(process, question, method, effort)
    # On a large directed graph π takes long. It is found here, under the time limit, so that methods can rely on it.
    if plan.needs_pi and not process.drift.solved_within(effort.time_limit):
        reason = effort.time_limit.ended()
        notice = f"{reason} before sampling could start on this large directed graph, so fp is unknown."
        label = "dual" if plan.is_automatic or plan.solver else method
        return [Estimate(math.nan, 0.0, 1.0, label, notice)] * len(sets)
    found = follow(plan, sets, effort, _awaits_mixing, width=lambda estimate: estimate.half_width)
    if method == "forward" or not process.has_dual:  # plain runs are the independent check
        return found
    return mass_bounds.narrowed(process, sets, found, effort)


def _awaits_mixing(estimate: Estimate) -> bool:
    """Tell whether a dual that has not mixed could be to blame. The plan then finds out whether it is."""
    return bool(estimate.notice) and estimate.method in ("dual", "ensemble")


def _noting_underflow(estimate: Estimate) -> Estimate:
    if not estimate.is_below_floats:
        return estimate
    notice = "fp is too small for a floating-point number, which shows as 0. Its logarithm is in log10_fp."
    return replace(estimate, notice=f"{estimate.notice} {notice}" if estimate.notice else notice)


def _one_notice_for_all_nodes(estimates: list[Estimate], effort: Effort) -> str | None:
    """Give the commonest notice. The nodes of lowest fp are exempt from the relative tolerance, and do not count."""
    least = EveryNode.least_that_counts(np.array(list(map(shown_value, estimates))))
    counted = [each for each in estimates if each.is_unknown or each.value >= least or each.reach > effort.tol]
    counts = Counter(estimate.notice for estimate in counted if estimate.notice)
    if not counts:
        return None
    commonest = counts.most_common(1)[0][0]
    return f"For {counts.total():,} of {len(estimates):,} nodes: {commonest}"
