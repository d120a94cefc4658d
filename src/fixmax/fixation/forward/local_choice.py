"""Local runs or the dual? The dual's work is forecast in events, and local runs go ahead if they need fewer."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import walk_of
from fixmax.fixation.dual.schedule import FIRST_CHAINS
from fixmax.fixation.forward import local
from fixmax.fixation.forward.local_policy import first_plan
from fixmax.fixation.intervals import UNSEEN, Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, RandomSeeds, Seeds, neutral_fp
from fixmax.runtime.effort import Effort

_FEWEST_NODES = 4000  # below this, a run and its probe are not much smaller than the whole dual set
_CHEAP_EVENTS = 2e8  # a second or two of the dual: no gain is worth a pilot
# For each node, enough for the set of all nodes to shrink to about its lasting size. A tenth of a second more shows
# whether remote corners of the graph would hold the dual up.
_SCOUT_EVENTS_PER_NODE, _MORE_SCOUT_EVENTS = 10, 5 * 10**6
_LOOK_TIME = 2.0  # between independent looks at a node, at the least: a member stays for one unit of time
_MEMORIES_IN_A_CHAIN = 4  # its burn-in and its shortest window
_MEMORIES_IN_A_PROBE = 2  # it lasts twice as long as a set took to grow or to merge
_Z_SQUARED = 3.84  # of a 95% interval


def estimates_if_cheaper(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate] | None:
    if isinstance(sets, EveryNode) or process.n < _FEWEST_NODES:
        return None
    if (events := _dual_events(process, sets, effort)) < _CHEAP_EVENTS:
        return None
    return local.estimates_within(process, sets, effort, events)


def _dual_events(process: Process, sets: Sequence[Seeds], effort: Effort) -> float:
    """A rough forecast, from the start of one chain and from how a small set grows."""
    walk, most = walk_of(process), _SCOUT_EVENTS_PER_NODE * process.n + _MORE_SCOUT_EVENTS
    words = list(effort.stream.child("scout").seeds(1))
    scouts = effort.budget.run(lambda word, stop: kernels.coalesce(walk, word, most, stop), words, "pilot chains")
    plan = first_plan(process, effort)
    if effort.budget.ended():
        return 0.0
    ((merged, time, _, size),) = scouts
    memory, look_time = time if merged else max(time, plan.duration / _MEMORIES_IN_A_PROBE), _LOOK_TIME
    if plan.doubling is None:
        size = plan.size
    else:
        # Where lineages keep coming back, as on a lattice, they merge more and looks repeat, by about the same factor.
        look_time = max(look_time, plan.doubling * min(1, process.r - 1) / math.log(2))
    # As if the dual's members were independent draws from π.
    guesses = np.array([-math.expm1(-size * neutral_fp(process, seeds)) for seeds in sets])

    # For random seeds, a look gives the size of the dual, which varies little.
    variances = guesses * (1 - guesses) * [not isinstance(seeds, RandomSeeds) for seeds in sets]

    def events_for(goals: np.ndarray) -> float:
        goals = np.maximum(goals, np.finfo(np.float32).tiny)
        for_variance = look_time * _Z_SQUARED * variances / goals**2
        for_unseen = memory * UNSEEN / goals
        return size * max(for_variance.max(), for_unseen.max(), FIRST_CHAINS * _MEMORIES_IN_A_CHAIN * memory)

    return min(events_for(effort.goal(guesses)), events_for(effort.absolute().goal(guesses)) + effort.spare_events)
