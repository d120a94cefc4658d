"""Is a trial of local runs worth while? On a large graph this is judged without the dual's whole pilot."""

import math
from collections.abc import Sequence

from fixmax.fixation.methods.dual import kernels
from fixmax.fixation.methods.dual.forecast import LOOK_TIME, events_of_chains, events_of_first_round
from fixmax.fixation.methods.dual.pilot import PATIENCE
from fixmax.fixation.methods.dual.walk import SHRINKING_EVENTS_PER_NODE, walk_of
from fixmax.fixation.methods.local.plan import DURATION_FACTOR, first_plan
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.runtime import clock
from fixmax.runtime.effort import PILOT_SHARE, Effort

_UNMERGED_FACTOR = 2  # a chain that has not merged is likelier half way there than all but done


def dual_events(process: Process, sets: Sequence[Seeds], effort: Effort) -> float:
    """Roughly forecast the events that the dual needs, from the start of one chain and from how a small set grows.

    They are infinite if a time limit would end before the chains gave an interval. Local runs give one at once.
    """
    walk = walk_of(process)
    # Long enough for the set of all nodes to shrink, and to show whether remote corners would hold the dual up.
    most_events = PATIENCE // 2 + 2 * SHRINKING_EVENTS_PER_NODE * process.n
    words = list(effort.stream.child("scout").words(1))
    scouting = effort.time_limit.share(PILOT_SHARE**2)
    chains = scouting.run(lambda word, stop: kernels.coalesce(walk, word, most_events, stop), words, "pilot chains")
    seconds = clock.now() - scouting.started
    plan = first_plan(process, effort)
    if effort.time_limit.ended():
        return 0.0
    if not chains:
        return math.inf
    merged, time, events, size = chains[0]
    # A chain's memory is the time in which it forgets its start.
    memory = time if merged else max(_UNMERGED_FACTOR * time, plan.duration / DURATION_FACTOR)
    look_time = LOOK_TIME
    if plan.doubling_time is None:
        size = plan.size
    else:
        # Where lineages keep coming back, as on a lattice, they merge more and looks repeat, by about the same factor.
        look_time = max(look_time, plan.doubling_time * min(1, process.advantage - 1) / math.log(2))
    seconds_for_an_event = seconds / max(1, walk.event_cost * events) / effort.time_limit.threads
    if clock.now() + seconds_for_an_event * events_of_first_round(process, size, memory) > effort.time_limit.deadline:
        return math.inf
    return events_of_chains(process, sets, effort, size, memory, look_time)
