"""When ``auto`` takes runs that only flip in place of chains: where they are quicker, or the chains do not mix."""

from collections.abc import Sequence

from fixmax.fixation.methods.controls.sampler import distinct_sets
from fixmax.fixation.methods.dual import scorer
from fixmax.fixation.methods.dual.forecast import events_of_chains, guessed_fps
from fixmax.fixation.methods.dual.pilot import mixing_of
from fixmax.fixation.methods.flips import sampler as flips
from fixmax.fixation.methods.flips.rates import has_no_faint_edge
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import Estimate
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.effort import HOPELESS_EVENTS, Effort

_CHEAP_EVENTS = 5e7  # half a second of chains: no gain is worth loading another kernel, and a pilot
_SHARE_FOR_FLIPS = 0.85  # of a time limit; chains that have not mixed gain little from more than the rest
_LARGE_DEME = 50  # in the mean
_FEW_SETS = 20  # more may be quicker on chains, which they share
_ROOM = 10  # times the least that flips can cost: about what they do cost, with a usual degree and a useful interval


def flips_or_chains(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Estimate each set's fp by whichever of the two suits."""
    by_flips = flips_if_better(process, sets, effort) if has_no_faint_edge(process) else None
    return by_flips or scorer.estimates(process, sets, effort)


def flips_if_better(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate] | None:
    """Estimate each set's fp by flips, or decline if chains will do better."""
    if not process.has_dual:
        return flips.estimates(process, sets, effort)
    if has_large_demes(process) and _has_few_kinds(process, sets) and process.sides.favours_mutants:
        return flips.estimates(process, sets, effort, ceiling=HOPELESS_EVENTS)
    mixing = mixing_of(process, effort)
    if not mixing.mixed:
        return _in_place_of_unmixed_chains(process, sets, effort)

    # Flips see a small fp no better than chains do. So they can gain only on the absolute tolerance.
    allowance = events_of_chains(process, sets, effort.absolute(), mixing.size, mixing.memory)
    if allowance < _CHEAP_EVENTS:
        return None
    fp = float(guessed_fps(process, sets, mixing.size).mean())
    if _least_events(process, sets, fp / effort.tol) > allowance:
        return None
    try:
        return flips.estimates(process, sets, effort, allowance)
    except TooCostly:
        return None


def has_large_demes(process: Process) -> bool:
    """Tell whether flips, which keep a count for each deme, are the cheapest by far."""
    return process.n >= _LARGE_DEME * len(process.demes.sizes) and has_no_faint_edge(process)


def _has_few_kinds(process: Process, sets: Sequence[Seeds]) -> bool:
    return min(len(sets), len(process.demes.sizes)) <= _FEW_SETS


def are_affordable(process: Process, sets: Sequence[Seeds]) -> bool:
    """Tell whether flips may give these sets a useful interval within a few minutes."""
    return has_no_faint_edge(process) and likely_events(process, sets) < HOPELESS_EVENTS


def likely_events(process: Process, sets: Sequence[Seeds]) -> float:
    """Forecast, very roughly and with no run made, the events in which flips give these sets a useful interval."""
    return _ROOM * _least_events(process, sets)


def _least_events(process: Process, sets: Sequence[Seeds], fp_in_goals: float = 0.0) -> float:
    distinct, _ = distinct_sets(process, sets)
    return len(distinct) * flips.least_events(process, max(map(len, distinct)), fp_in_goals)


def _in_place_of_unmixed_chains(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate] | None:
    """Give flips a few minutes at most. Where they fall short, the chains' wide interval may still be the narrower."""
    if effort.time_limit.ended() or not are_affordable(process, sets):
        return None
    by_flips = flips.estimates(process, sets, effort.share(_SHARE_FOR_FLIPS), ceiling=HOPELESS_EVENTS)
    if all(estimate.reach <= effort.tol for estimate in by_flips):
        return by_flips
    by_chains = scorer.estimates(process, sets, effort.absolute())
    return [min(pair, key=lambda estimate: estimate.half_width) for pair in zip(by_flips, by_chains, strict=True)]
