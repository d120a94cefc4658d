"""A forecast of the work that chains need, by which the method "auto" weighs forward runs against them."""

from collections.abc import Sequence

import numpy as np

from fixmax.fixation.dual.schedule import SHORTEST_WINDOW
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.intervals import UNSEEN
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Sampler
from fixmax.fixation.starts import EveryNode, RandomSeeds, Seeds, neutral_fp
from fixmax.runtime.effort import Effort

LOOK_TIME = 2.0  # the least time between independent looks at a node: a member stays for one unit of time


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

    def events_for(goals: np.ndarray) -> float:
        """Give the events in which the dual would reach these half-widths."""
        goals = np.maximum(goals, np.finfo(np.float32).tiny)
        time_for_variance = look_time * 1.96**2 * variances / goals**2
        time_for_unseen = memory * UNSEEN / goals
        time_for_first_round = Sampler.first * (2 + SHORTEST_WINDOW) * memory
        longest = max(time_for_variance.max(), time_for_unseen.max(), time_for_first_round)
        return walk_of(process).event_cost * size * longest

    for_both_tolerances = events_for(effort.goal(guesses))
    for_absolute_tolerance = events_for(effort.absolute().goal(guesses))
    return min(for_both_tolerances, for_absolute_tolerance + effort.spare_events)
