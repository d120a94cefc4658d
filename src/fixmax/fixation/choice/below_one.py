"""r < 1, where fp can be tiny: which sampler gets each seed set, and what stands in where one falls short."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from fixmax.errors import ConvergenceError, InputError
from fixmax.fixation.dual import scorer
from fixmax.fixation.dual.pilot import mixing_of
from fixmax.fixation.ensembles.sampler import EnsembleSampler
from fixmax.fixation.exact import table
from fixmax.fixation.guided import sampler as guided
from fixmax.fixation.guided.groups import Groups, can_guide
from fixmax.fixation.guided.guide import pulls_of
from fixmax.fixation.intervals import UNSEEN, Estimate
from fixmax.fixation.methods import EXACT_LIMIT
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, RandomSeeds, Seeds
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE, PILOT_SHARE, SPARE_EVENTS, Effort

_CHEAP_EVENTS = 3e7  # about the least that ensembles cost, so plain chains may try for this long
# Chains see values down to about 1e-7, and a misled guide was seen to be up to 1e8 times too low.
_LEAST_VISIBLE = 1e-15
_LARGEST_RARE_VALUE = 1e-3  # above this, plain chains are cheaper than ensembles to any accuracy


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """The method ``auto``."""
    if effort.rtol == math.inf:
        return scorer.estimates(process, sets, effort)
    if isinstance(sets, EveryNode):
        return _every_node(process, sets, effort)
    if not can_guide(process):
        return scorer.estimates(process, sets, effort)
    groups = Groups(process, pulls_of(process, effort))
    common = [index for index, seeds in enumerate(sets) if _chains_are_cheaper(groups, seeds, effort)]
    found: dict[int, Estimate] = {}

    def improve(method: Callable[..., list[Estimate]], places: list[int], effort: Effort) -> None:
        estimates = method(process, [sets[index] for index in places], effort) if places else []
        for index, new in zip(places, estimates, strict=True):
            found[index] = _joined(found[index], new) if index in found else new

    def still_wide(places: list[int]) -> list[int]:
        return [index for index in places if found[index].notice]

    improve(scorer.estimates, common, effort.share(1 if len(common) == len(sets) else PILOT_SHARE))
    rare = [index for index in range(len(sets)) if index not in found or found[index].notice]
    by_runs = guided.estimates(process, [sets[index] for index in rare], effort)
    improve(lambda *_: by_runs, rare, effort)

    # Where guided runs give only a lower bound, the methods that no guide can mislead take over.
    ranges = [
        index for index, each in zip(rare, by_runs, strict=True) if guided.is_only_a_range(each, process, sets[index])
    ]
    visible = [index for index in ranges if found[index].value > _LEAST_VISIBLE]
    improve(scorer.estimates, visible, replace(effort, spare_events=min(effort.spare_events, SPARE_EVENTS)))
    if process.n <= EXACT_LIMIT:
        with suppress(ConvergenceError):
            improve(table.estimates, still_wide(ranges), effort.share(FIRST_SHARE))
    if effort.spare_events > SPARE_EVENTS:
        improve(scorer.estimates, [index for index in still_wide(visible) if found[index].relative_reach < 1], effort)
    vague = [index for index in rare if index not in visible and found[index].reach > effort.tol]
    improve(scorer.estimates, vague, effort.absolute())
    return [found[index] for index in range(len(sets))]


def by_ensembles(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """The method ``ensemble``: weighted copies of the dual for every node, and of the process itself otherwise."""
    if not process.sides.exchanged:
        raise InputError("The method 'ensemble' is for r below 1. Use 'auto' or 'dual'.")
    if isinstance(sets, EveryNode):
        return _by_ensembles(process, sets, effort, None)
    if not can_guide(process):
        return scorer.estimates(process, sets, effort)
    return [replace(found, method="ensemble") for found in guided.estimates(process, sets, effort)]


def _chains_are_cheaper(groups: Groups, seeds: Seeds, effort: Effort) -> bool:
    """By a rough forecast of each method's events, from the guide's own guess of fp."""
    process, log_guess = groups.process, groups.log_guess(seeds)
    guess, mixing = math.exp(log_guess), mixing_of(process, effort)
    if not (mixing.mixed and (goal := effort.goal(guess)) > 1e-100):
        return False
    by_chains = (
        UNSEEN * mixing.size * mixing.memory * (1 + guess * (1 - guess) / goal / math.sqrt(mixing.memory)) / goal
    )
    runs = max(guided.FIRST_GROUPS * guided.FEWEST, UNSEEN * (guess / goal) ** 2 * -log_guess / 10)
    return bool(by_chains < runs * groups.events_in_a_run())


def _joined(old: Estimate, new: Estimate) -> Estimate:
    """Give the better of two estimates. Guided runs keep their low end where the other only bounds fp from above."""
    if not new.notice and new.low:
        return new
    runs, other = (old, new) if old.method == "guided" else (new, old)
    if runs.method == "guided" and other.low <= runs.low and runs.value < other.high:
        return runs.capped(other.high)
    return min(old, new, key=lambda found: found.half_width)


def _every_node(process: Process, sets: EveryNode, effort: Effort) -> list[Estimate]:
    """Plain chains first, and ensembles if those leave small values vague."""
    chains = scorer.scorer_for(process, sets, effort)
    if not chains.mixing.mixed:
        return chains.estimates()
    with progress.part(0, PILOT_SHARE):
        plain = chains.estimates(replace(effort.share(PILOT_SHARE), spare_events=_CHEAP_EVENTS))
    with progress.part(PILOT_SHARE, 1):
        if all(found.value >= _LARGEST_RARE_VALUE for found in plain if found.notice):
            return chains.estimates(effort)
        return _by_ensembles(process, sets, effort, plain)


def _by_ensembles(process: Process, sets: EveryNode, effort: Effort, plain: list[Estimate] | None) -> list[Estimate]:
    """Plain chains stand in for a node on which the ensembles cannot be trusted."""
    sampler = EnsembleSampler(process, effort.share(1 - PILOT_SHARE))
    found = sampler.estimates()
    if None in found and plain and any(each.value for each in plain):  # slower, but they do see some nodes fix
        plain = scorer.estimates(process, sets, effort)
    if plain is None:
        if None not in found:
            return [each for each in found if each]
        plain = scorer.estimates(process, sets, effort.absolute())
    unseen = any(each is None and other.low == 0 for each, other in zip(found, plain, strict=True))
    ceiling = _sum_over_nodes(process, effort) if unseen else 1.0
    return [
        each if each and each.reach <= other.reach else _stand_in(other, ceiling, sampler)
        for each, other in zip(found, plain, strict=True)
    ]


def _sum_over_nodes(process: Process, effort: Effort) -> float:
    """A bound on that sum, and so on each node's fp."""
    if not can_guide(process):
        return 1.0
    (mean,) = guided.estimates(process, [RandomSeeds(1)], replace(effort, rtol=1.0, spare_events=SPARE_EVENTS))
    return process.n * mean.high


def _stand_in(plain: Estimate, ceiling: float, sampler: EnsembleSampler) -> Estimate:
    if plain.low > 0:
        return plain
    if ceiling < plain.high:
        plain = Estimate(min(plain.value, ceiling), 0.0, ceiling, "ensemble")
    why = sampler.effort.budget.ended() or ("A few seconds passed" if sampler.is_spent else "The ensembles gave up")
    advice = "Ask for one seed at a time" + (", or give --rtol to go on." if sampler.is_spent else ".")
    return replace(plain, notice=f"{why} before so small an fp was reached, and this is a bound. {advice}")
