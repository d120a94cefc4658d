"""fp of given seed sets, by a method's name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fixmax.fixation import neutral
from fixmax.fixation.dual.pilot import with_more_patience
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.methods import METHODS
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, Seeds
from fixmax.notices import notify
from fixmax.runtime.effort import Effort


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
    # π is found here, where the budget is known, so that a method can take it for granted.
    needs_neutral_law = method != "forward" and (method != "exact" or process.r == 1)
    if needs_neutral_law and not neutral.solved_within(process.network, effort.budget):
        notice = f"{effort.budget.ended()} before sampling could start on this large directed graph, so fp is unknown."
        sampler = "dual" if method in ("auto", "exact") else method
        return [Estimate(len(nodes) / process.n, 0.0, 1.0, sampler, notice) for nodes in sets]
    found = METHODS[method].estimate(process, sets, effort)
    by_chains = any(estimate.notice and estimate.method in ("dual", "ensemble") for estimate in found)
    if by_chains and (patient := with_more_patience(process, effort)):
        again = METHODS[method].estimate(process, sets, patient)
        return [min(pair, key=lambda estimate: estimate.half_width) for pair in zip(found, again, strict=True)]
    return found


def undecided(process: Process, sets: Sequence[Any]) -> list[Any]:
    """The empty set has lost already, and the full one has won."""
    return [nodes for nodes in sets if 0 < len(nodes) < process.n]


def for_scoring(effort: Effort, process: Process) -> Effort:
    """With random numbers apart from all that choose seeds, even under the same ``rng``."""
    return effort.child("score", process.r)
