"""A forecast of the work that flips need, with no run made, by which the method "auto" weighs them."""

import math
from collections.abc import Sequence

from fixmax.fixation.methods.controls.sampler import distinct_sets, sure_exponent
from fixmax.fixation.methods.flips.rates import WORK_IN_A_PROPOSAL, has_no_faint_edge
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.runtime.effort import HOPELESS_EVENTS

_FEWEST_FIXATIONS = 24  # in any useful sample
_LARGE_DEME = 50  # in the mean
_ROOM = 10  # times the least that flips can cost: about what they do cost, with a usual degree and a useful interval


def has_large_demes(process: Process) -> bool:
    """Tell whether flips, which keep a count for each deme, are the cheapest by far."""
    return process.n >= _LARGE_DEME * len(process.demes.sizes) and has_no_faint_edge(process)


def are_affordable(process: Process, sets: Sequence[Seeds]) -> bool:
    """Tell whether flips may give these sets a useful interval within a few minutes."""
    return has_no_faint_edge(process) and likely_events(process, sets) < HOPELESS_EVENTS


def likely_events(process: Process, sets: Sequence[Seeds]) -> float:
    """Forecast, very roughly, the events in which flips give these sets a useful interval."""
    return _ROOM * least_events(process, sets)


def least_events(process: Process, sets: Sequence[Seeds], fp_in_goals: float = 0.0) -> float:
    """Forecast, on the low side, the events for an fp that is so many times its goal."""
    distinct, _ = distinct_sets(process, sets)
    advantage = process.advantage if process.has_dual else math.inf
    # Under an advantage a, a flip gains (a - 1) / (a + 1) nodes on average. Near a = 1 it is a fair walk.
    fair_walk = process.n / 3
    flips_per_node = min(fair_walk, 1 + 2 / (advantage - 1)) if advantage > 1 else fair_walk
    to_gain = process.n - max(map(len, distinct))
    gained = to_gain / max(1.0, sure_exponent(process) / 2)  # the roulette ends a run there
    fixations = _FEWEST_FIXATIONS + UNSEEN * fp_in_goals  # to rule out a rare loss on the way
    return len(distinct) * fixations * gained * flips_per_node * WORK_IN_A_PROPOSAL
