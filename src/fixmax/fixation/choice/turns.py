"""When a forward sampler gets a turn under ``auto``, from forecasts of its own work and of its rivals'."""

import math
from collections.abc import Iterator, Sequence

from fixmax.fixation.choice.methods import LARGE_GRAPH
from fixmax.fixation.choice.weighing import Turn
from fixmax.fixation.methods.dual import forecast as chains
from fixmax.fixation.methods.dual.pilot import mixing_of
from fixmax.fixation.methods.flips import forecast as flips
from fixmax.fixation.methods.flips.times import plain_steps_are_cheaper
from fixmax.fixation.methods.forward.times import steps_to_forget
from fixmax.fixation.methods.local import controlled
from fixmax.fixation.methods.local.forecast import dual_events
from fixmax.fixation.methods.local.plan import first_plan
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.runtime.effort import Effort

_BRIEF_EVENTS = 3e7  # a tenth of a second
_BRIEF_EVENTS_PER_NODE = 2e4  # less than any chains take
_LINGERING = 4  # times the chains' forecast, which does not know that good seeds are those on which the dual lingers
_CHEAPER_THAN_PROBES = 2e8  # a second or two of chains: no gain is worth the pilot of local runs
_CHEAPER_THAN_FLIPS = 5e7  # half a second of chains: no gain is worth loading another kernel
_FEW_SETS = 20  # more may be quicker on chains, which they share


def of_local_runs(process: Process, sets: Sequence[Seeds], effort: Effort) -> Iterator[Turn]:
    if flips.has_large_demes(process):
        return
    if controlled.suits(process):
        if controlled.has_weak_edges(process) and flips.are_affordable(process, sets):
            return
        # With controls they are mostly done before a forecast for the dual would be.
        brief = _BRIEF_EVENTS + _BRIEF_EVENTS_PER_NODE * process.n
        yield Turn(brief)
        allowance = _LINGERING * dual_events(process, sets, effort)
        if allowance > brief:
            yield Turn(allowance)
        return
    allowance = dual_events(process, sets, effort) if process.n >= LARGE_GRAPH else 0
    if allowance <= _CHEAPER_THAN_PROBES:
        return
    if first_plan(process, effort).merges or not flips.are_affordable(process, sets):
        yield Turn(allowance)
    elif allowance == math.inf:  # the time limit may be why the dual has not merged
        yield Turn(is_final=False)
    else:  # the dual neither spreads nor merges, as on a ring, so it is flips that they must beat
        yield Turn(min(allowance, flips.likely_events(process, sets)), is_final=False)


def of_flips(process: Process, sets: Sequence[Seeds], effort: Effort) -> Iterator[Turn]:
    has_few_kinds = min(len(sets), len(process.demes.sizes)) <= _FEW_SETS
    if not process.has_dual or (flips.has_large_demes(process) and has_few_kinds and process.sides.favours_mutants):
        yield Turn()
        return
    mixing = mixing_of(process, effort)
    if not mixing.mixed:
        if flips.are_affordable(process, sets) and not effort.time_limit.ended():
            yield Turn(is_final=False)
        return
    # Flips see a small fp no better than chains do. So they can gain only on the absolute tolerance.
    allowance = chains.events_of_chains(process, sets, effort.absolute(), mixing.size, mixing.memory)
    if allowance < _CHEAPER_THAN_FLIPS:
        return
    fp = float(chains.guessed_fps(process, sets, mixing.size).mean())
    if flips.least_events(process, sets, fp / effort.tol) <= allowance:
        yield Turn(allowance)


def of_timed_flips(process: Process, sets: Sequence[Seeds], effort: Effort) -> Iterator[Turn]:
    """Plain runs are quicker on a dense graph, where most steps are flips. They must have a high end too."""
    if not (plain_steps_are_cheaper(process, sets[0], effort) and steps_to_forget(process, effort) < math.inf):
        yield Turn()
