"""A forecast of the dual's work, by which the method "auto" chooses between the dual and local runs."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import PATIENCE
from fixmax.fixation.dual.schedule import SHORTEST_WINDOW
from fixmax.fixation.dual.walk import SHRINKING_EVENTS_PER_NODE, walk_of
from fixmax.fixation.intervals import UNSEEN
from fixmax.fixation.local.plan import DURATION_FACTOR, first_plan
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Sampler
from fixmax.fixation.starts import RandomSeeds, Seeds, neutral_fp
from fixmax.runtime.effort import Effort

_CHEAP_EVENTS = 2e8  # a second or two of the dual: no gain is worth a pilot
_LOOK_TIME = 2.0  # the least time between independent looks at a node: a member stays for one unit of time


def allowance(process: Process, sets: Sequence[Seeds], effort: Effort) -> float:
    """Give the number of events within which local runs beat the dual, or 0 if they are not worth trying."""
    events = _dual_events(process, sets, effort)
    return events if events > _CHEAP_EVENTS else 0.0


def _dual_events(process: Process, sets: Sequence[Seeds], effort: Effort) -> float:
    """Roughly forecast the events that the dual needs, from the start of one chain and from how a small set grows."""
    walk = walk_of(process)
    # Long enough for the set of all nodes to shrink, and to show whether remote corners would hold the dual up.
    most_events = PATIENCE // 2 + 2 * SHRINKING_EVENTS_PER_NODE * process.n
    words = list(effort.stream.child("scout").words(1))
    chains = effort.time_limit.run(
        lambda word, stop: kernels.coalesce(walk, word, most_events, stop), words, "pilot chains"
    )
    plan = first_plan(process, effort)
    if effort.time_limit.ended():
        return 0.0
    merged, time, _, size = chains[0]
    # A chain's memory is the time in which it forgets its start.
    memory = time if merged else max(time, plan.duration / DURATION_FACTOR)
    look_time = _LOOK_TIME
    if plan.doubling_time is None:
        size = plan.size
    else:
        # Where lineages keep coming back, as on a lattice, they merge more and looks repeat, by about the same factor.
        look_time = max(look_time, plan.doubling_time * min(1, process.advantage - 1) / math.log(2))

    # Guess each fp as if the dual's members were independent draws from π.
    guesses = np.array([-math.expm1(-size * neutral_fp(process, seeds)) for seeds in sets])
    # For random seeds, a look gives the size of the dual, which varies little.
    is_fixed_set = [not isinstance(seeds, RandomSeeds) for seeds in sets]
    variances = guesses * (1 - guesses) * is_fixed_set

    def events_for(goals: np.ndarray) -> float:
        """Give the events in which the dual would reach these half-widths."""
        goals = np.maximum(goals, np.finfo(np.float32).tiny)
        time_for_variance = look_time * 1.96**2 * variances / goals**2
        time_for_unseen = memory * UNSEEN / goals
        time_for_first_round = Sampler.first * (2 + SHORTEST_WINDOW) * memory
        return walk.event_cost * size * max(time_for_variance.max(), time_for_unseen.max(), time_for_first_round)

    for_both_tolerances = events_for(effort.goal(guesses))
    for_absolute_tolerance = events_for(effort.absolute().goal(guesses))
    return min(for_both_tolerances, for_absolute_tolerance + effort.spare_events)
