"""Local runs or the dual? The dual's work is forecast in events, and local runs go ahead if they need fewer."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import PATIENCE
from fixmax.fixation.dual.schedule import SHORTEST_WINDOW
from fixmax.fixation.dual.walk import SHRINKING_EVENTS_PER_NODE, walk_of
from fixmax.fixation.intervals import UNSEEN
from fixmax.fixation.local.plan import LEAD, first_plan
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Sampler
from fixmax.fixation.starts import RandomSeeds, Seeds, neutral_fp
from fixmax.runtime.effort import Effort

_CHEAP_EVENTS = 2e8  # a second or two of the dual: no gain is worth a pilot
_LOOK_TIME = 2.0  # between independent looks at a node, at the least: a member stays for one unit of time


def allowance(process: Process, sets: Sequence[Seeds], effort: Effort) -> float:
    """The events within which local runs are the better buy. It is 0 if they are not worth trying."""
    events = _dual_events(process, sets, effort)
    return events if events > _CHEAP_EVENTS else 0.0


def _dual_events(process: Process, sets: Sequence[Seeds], effort: Effort) -> float:
    """A rough forecast, from the start of one chain and from how a small set grows."""
    # Long enough for the set of all nodes to shrink, and to show whether remote corners would hold the dual up.
    walk, most = walk_of(process), PATIENCE // 2 + 2 * SHRINKING_EVENTS_PER_NODE * process.n
    words = list(effort.stream.child("scout").words(1))
    scouts = effort.time_limit.run(lambda word, stop: kernels.coalesce(walk, word, most, stop), words, "pilot chains")
    plan = first_plan(process, effort)
    if effort.time_limit.ended():
        return 0.0
    ((merged, time, _, size),) = scouts
    memory, look_time = time if merged else max(time, plan.duration / LEAD), _LOOK_TIME
    if plan.doubling is None:
        size = plan.size
    else:
        # Where lineages keep coming back, as on a lattice, they merge more and looks repeat, by about the same factor.
        look_time = max(look_time, plan.doubling * min(1, process.advantage - 1) / math.log(2))
    # As if the dual's members were independent draws from π.
    guesses = np.array([-math.expm1(-size * neutral_fp(process, seeds)) for seeds in sets])

    # For random seeds, a look gives the size of the dual, which varies little.
    variances = guesses * (1 - guesses) * [not isinstance(seeds, RandomSeeds) for seeds in sets]

    def events_for(goals: np.ndarray) -> float:
        goals = np.maximum(goals, np.finfo(np.float32).tiny)
        for_variance = look_time * 1.96**2 * variances / goals**2
        for_unseen = memory * UNSEEN / goals
        return (
            walk.event_cost
            * size
            * max(for_variance.max(), for_unseen.max(), Sampler.first * (2 + SHORTEST_WINDOW) * memory)
        )

    return min(events_for(effort.goal(guesses)), events_for(effort.absolute().goal(guesses)) + effort.spare_events)
