"""Proven bounds on the fixation probability (fp) from π alone. See "Bounds from π alone" in docs/solving.md.

The *mass* m of a set is its sum of π. Its fp lies between two values of Moran's curve (1 - exp(-c·m)) / (1 - exp(-c)),
which rises with the *exponent* c. The rule says which exponents are safe.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, SMALLEST_SOLVED, STRICT_ERROR
from fixmax.fixation.shared.intervals import Estimate, exactly
from fixmax.runtime.effort import Effort

_LARGEST_EXPONENT = 1e200  # stands for an infinite one, which bounds nothing


@kept
def exponents(process: Process) -> tuple[float, float]:
    """Give the exponents of the lower and of the upper bound. A bias only helps, so the extreme ones decide."""
    lower, _ = _exponents_at(process, float(np.min(process.r)))
    _, upper = _exponents_at(process, float(np.max(process.r)))
    return lower, upper


def _exponents_at(process: Process, r: float) -> tuple[float, float]:
    if r == 1:
        return 0.0, 0.0
    pi = np.maximum(process.demes.to_groups(process.pi), SMALLEST_SOLVED)
    least, most = process.dual_rule.mass_exponents(process.drift.rates, max(r, 1 / r))
    low = min(float(np.min(least / pi)), _LARGEST_EXPONENT) * (1 - ELIMINATION_ERROR)
    high = min(float(np.max(most / pi)), _LARGEST_EXPONENT) * (1 + ELIMINATION_ERROR)
    return (low, high) if r > 1 else (-high, -low)


def log_curve(exponent: float, mass: Any) -> Any:
    """Give the natural logarithm of Moran's curve, in such a way that no power overflows."""
    with np.errstate(divide="ignore"):
        if exponent == 0:
            return np.log(mass)
        size = abs(exponent)
        if_favoured = np.log(np.expm1(-size * mass) / math.expm1(-size))
        return if_favoured + min(exponent, 0) * (1 - mass)


def log_bounds(process: Process, seeds: Seeds) -> tuple[float, float]:
    """Give the natural logarithms of a lower and an upper bound on the seeds' fp."""
    lower, upper = exponents(process)
    demes = process.demes
    if not isinstance(seeds, RandomSeeds):
        least = most = float(process.pi[seeds].sum())
    elif seeds.k > 1:
        in_order = np.sort(process.pi)
        least, most = float(in_order[: seeds.k].sum()), float(in_order[-seeds.k :].sum())
    else:
        chances = demes.sizes * (1 / process.n if seeds.chances is None else demes.to_groups(seeds.chances))
        masses = demes.to_groups(process.pi)
        low = special.logsumexp(log_curve(lower, masses * (1 - ELIMINATION_ERROR)), b=chances)
        high = special.logsumexp(log_curve(upper, _raised(masses)), b=chances)
        return float(low), min(0.0, float(high))
    return float(log_curve(lower, least * (1 - ELIMINATION_ERROR))), float(log_curve(upper, _raised(most)))


def _raised(mass: Any) -> Any:
    return np.clip(mass * (1 + ELIMINATION_ERROR), SMALLEST_SOLVED, 1.0)


def narrowed(process: Process, sets: Sequence[Seeds], found: list[Estimate], effort: Effort) -> list[Estimate]:
    """Cut each sampled interval down to the proven bounds."""
    if all(each.method == "exact" for each in found) or not process.drift.solved_within(effort.time_limit):
        return found
    if all(exponent == 0 or abs(exponent) > _LARGEST_EXPONENT / 2 for exponent in exponents(process)):
        return found  # only fp at r = 1 bounds it, which the samplers know
    pairs = zip(sets, found, strict=True)
    return [each if each.method == "exact" else _within(each, *log_bounds(process, seeds)) for seeds, each in pairs]


def _within(found: Estimate, proven_low: float, proven_high: float) -> Estimate:
    value, low, high = (math.log(10) * each for each in (found.log10_fp, found.log10_low, found.log10_high))
    if proven_low <= low and high <= proven_high:
        return found
    if low > proven_high or high < proven_low:  # the samples have missed
        low, high = proven_low, proven_high
    low = max(low, proven_low)
    high = min(high, proven_high)
    if not low <= value <= high:
        value = math.nan if found.notice else min(max(value, low), high)
    return replace(Estimate.from_logs(value, low, high, found.method), notice=found.notice)


@kept
def are_equal(process: Process) -> bool:
    """Tell whether the two bounds agree, as they do under a pairwise rule with one bias if π is uniform."""
    if not (process.has_dual and process.dual_rule.arcs_fire_alone) or np.ndim(process.r):
        return False
    drift = process.drift
    # Each node must be copied as often as it is replaced. That is quick to see, but a weak edge can hide in it.
    if not (drift.connectivity.is_strong and np.allclose(drift.copied, drift.leaving, rtol=STRICT_ERROR, atol=0)):
        return False
    return bool(np.ptp(process.pi) * process.n <= ELIMINATION_ERROR)


def by_morans_formula(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Give each set's exact fp, where the bounds are equal."""
    exponent = process.n * math.log(process.r)
    by_count = {}
    for count in set(map(len, sets)):
        log_fp = float(log_curve(exponent, count / process.n))
        error = ELIMINATION_ERROR + float(np.ptp(process.pi) * process.n + np.finfo(float).eps) * (1 + abs(log_fp))
        in_logs = Estimate.from_logs(log_fp, log_fp - error, min(0.0, log_fp + error), "exact")
        by_count[count] = exactly(in_logs.value, error) if in_logs.value >= SMALLEST_SOLVED else in_logs
    return [by_count[len(seeds)] for seeds in sets]
