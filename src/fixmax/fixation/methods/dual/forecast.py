"""A forecast of the work that chains need, by which the method "auto" weighs forward runs against them."""

from collections.abc import Sequence

import numpy as np

from fixmax.fixation.methods.dual.excursions import MEMBERS_THAT_CAN_VANISH
from fixmax.fixation.methods.dual.schedule import SHORTEST_WINDOW, first_round
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import EveryNode, RandomSeeds, Seeds, neutral_fp
from fixmax.fixation.shared.floats import UNDERFLOW
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.runtime.effort import Effort

LOOK_TIME = 2.0  # the least time between independent looks at a node: a member stays for one unit of time
_MEASURED_ROOM = 0.15  # about the share of the caution that measured excursions leave, where the dual is large


def guessed_fps(process: Process, sets: Sequence[Seeds], size: float) -> np.ndarray:
    """Guess each set's fp, as if the dual had ``size`` members that were independent draws from π."""
    neutral_fps = process.pi if isinstance(sets, EveryNode) else np.array([neutral_fp(process, each) for each in sets])
    if process.sides.favours_residents:
        return neutral_fps**size
    return -np.expm1(-size * neutral_fps)


def events_of_chains(
    process: Process, sets: Sequence[Seeds], effort: Effort, size: float, memory: float, look_time: float = LOOK_TIME
) -> float:
    """Roughly forecast the events that chains need, if the dual has this size and forgets its start in this time."""
    guesses = guessed_fps(process, sets, size)
    # For random seeds, a look gives the size of the dual, which varies little.
    variances = guesses * (1 - guesses) * (not isinstance(sets[0], RandomSeeds))
    look_times = np.maximum(look_time, np.minimum(memory, LOOK_TIME * _stays(process, sets)))
    room = min(1.0, _MEASURED_ROOM + MEMBERS_THAT_CAN_VANISH / size) if process.sides.favours_mutants else 1.0

    def events_for(goals: np.ndarray) -> float:
        """Give the events in which the dual would reach these half-widths."""
        goals = np.maximum(goals, np.finfo(np.float32).tiny)
        time_for_variance = look_times * 1.96**2 * variances / goals**2
        time_for_unseen = room * memory * UNSEEN / goals
        longest = max(time_for_variance.max(), time_for_unseen.max())
        return max(walk_of(process).event_cost * size * longest, events_of_first_round(process, size, memory))

    for_both_tolerances = events_for(effort.goal(guesses))
    for_absolute_tolerance = events_for(effort.absolute().goal(guesses))
    return min(for_both_tolerances, for_absolute_tolerance + effort.spare_events)


def events_of_first_round(process: Process, size: float, memory: float) -> float:
    """Forecast the events that chains need before they give any interval."""
    in_a_chain = walk_of(process).event_cost * size * (2 + SHORTEST_WINDOW) * memory
    return first_round(in_a_chain) * in_a_chain


def _stays(process: Process, sets: Sequence[Seeds]) -> np.ndarray:
    """Give, for each set, how long the dual stays on one of its seeds. On a cold node that is far longer than 1."""
    stays = 1 / (process.drift.leaving * walk_of(process).unit)
    if isinstance(sets, EveryNode):
        return stays
    by_set = np.ones(len(sets))  # random seeds are scored by the whole set, which changes all the time
    for index, seeds in enumerate(sets):
        if not isinstance(seeds, RandomSeeds):
            by_set[index] = np.average(stays[seeds], weights=process.pi[seeds] + UNDERFLOW)
    return by_set
