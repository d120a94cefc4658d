"""Small fp for r < 1: when ensembles are used, and what is said where they cannot be trusted."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fixmax.errors import InputError
from fixmax.fixation.dual.ensemble_sampler import EnsembleSampler
from fixmax.fixation.dual.scorer import scorer_for
from fixmax.fixation.intervals import Estimate, shortfall_notice
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, Seeds
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

_PLAIN_SHARE = 0.3  # of a time limit, for the plain chains that go first
_CHEAP_EVENTS = 3e7  # about the least that ensembles cost, so plain chains may try for this long
_LARGEST_RARE_VALUE = 1e-3  # above this, plain chains are the cheaper way to any accuracy
_OUT_OF_REACH = (
    "fp is too small to be reached here: the dual is so large, or shrinks so seldom, that ensembles of it do not "
    "agree. This is a bound."
)
_OUT_OF_EFFORT = "fp is so small that a few seconds did not reach it, and this is a bound. To go on, give --rtol."


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """The method ``ensemble``. Plain chains stand in for a set on which it cannot be trusted."""
    if process.r >= 1:
        raise InputError("The method 'ensemble' is for r below 1. Use 'auto' or 'dual'.")
    sampler = EnsembleSampler(process, sets, effort.share(1 - _PLAIN_SHARE))
    found = sampler.estimates()
    if None not in found:
        return [estimate for estimate in found if estimate]
    return _best_of(found, scorer_for(process, sets, effort.absolute()).estimates(), sampler)


def where_needed(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Plain chains first, and ensembles if those leave a small value vague."""
    scorer = scorer_for(process, sets, effort)
    if effort.rtol == math.inf or not scorer.mixing.mixed:
        return scorer.estimates()
    with progress.part(0, _PLAIN_SHARE):
        plain = scorer.estimates(replace(effort.share(_PLAIN_SHARE), spare_events=_CHEAP_EVENTS))
    vague = [index for index, estimate in enumerate(plain) if estimate.notice]
    with progress.part(_PLAIN_SHARE, 1):
        if all(plain[index].value >= _LARGEST_RARE_VALUE for index in vague):
            return scorer.estimates(effort)
        if isinstance(sets, EveryNode):  # all of them cost no more than one
            vague, sampler = list(range(len(sets))), EnsembleSampler(process, sets, effort)
        else:
            sampler = EnsembleSampler(process, [sets[index] for index in vague], effort)
        found = sampler.estimates()
        seen = any if isinstance(sets, EveryNode) else all
        if None in found and seen(estimate.value for estimate in plain):  # slower, but they do see these seeds fix
            plain = scorer.estimates(effort)
        better = dict(zip(vague, _best_of(found, [plain[index] for index in vague], sampler), strict=True))
    return [better.get(index, estimate) for index, estimate in enumerate(plain)]


def _best_of(found: list[Estimate | None], plain: list[Estimate], sampler: EnsembleSampler) -> list[Estimate]:
    unseen = any(estimate is None and other.low == 0 for estimate, other in zip(found, plain, strict=True))
    ceilings = sampler.ceilings() if unseen else [1.0] * len(found)
    return [
        estimate if estimate and estimate.reach <= other.reach else _stand_in(other, ceiling, sampler)
        for estimate, other, ceiling in zip(found, plain, ceilings, strict=True)
    ]


def _stand_in(plain: Estimate, ceiling: float, sampler: EnsembleSampler) -> Estimate:
    """What the plain chains say, under the bound from a milder bias."""
    if plain.low == 0 and ceiling < plain.high:
        plain = Estimate(min(plain.value, ceiling), 0.0, ceiling, "ensemble")
    if plain.low > 0:
        return replace(plain, notice=shortfall_notice(plain, sampler.effort, "the plain chains"))
    if not sampler.mixing.mixed:
        return replace(plain, notice=plain.notice or _OUT_OF_REACH)
    if reason := sampler.effort.budget.ended():
        return replace(plain, notice=f"{reason} before so small an fp was reached, and this is a bound.")
    return replace(plain, notice=_OUT_OF_EFFORT if sampler.is_spent else _OUT_OF_REACH)
