"""How fast does the dual forget its start? A few chains find out, and none of them enters an estimate."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.walk import SHRINKING_EVENTS_PER_NODE, walk_of
from fixmax.fixation.process import Process, kept
from fixmax.runtime.draws import NO_CAP
from fixmax.runtime.effort import PILOT_SHARE, Effort

# The longest of 16 merging times is exceeded by one chain in 17. On a large graph they vary less, and half will do.
_CHAINS, _LARGE_GRAPH = 16, 50_000
_STRONG_BIAS = 2  # a weaker one changes no rate by enough to stall a chain
_SCOUTS = 2  # these go ahead, so that a hopeless case costs little
_BURN_IN_MARGIN = 1.5  # times the longest; merging times have an exponential tail, so few chains are then unmerged
# A tenth of a second, and for each node the events in which a set of all nodes dies down many times over.
PATIENCE, _PATIENCE_PER_NODE = 10**7, 300
# Where chains do not merge, longer ones would not close the gap, so many short ones are run instead. They last a
# share of the pilot's time, or that share's square once the fast parts of the graph have had time to settle.
UNMERGED_SHARE, _SETTLING_TIME = 0.1, 16


@dataclass(frozen=True)
class Mixing:
    """What the pilot saw."""

    mixed: bool  # inner met outer in every chain
    burn_in: float
    memory: float  # the mean time until they met: a chain forgets its past in this time
    size: float  # of a typical dual set
    burn_in_events: float

    def blocks(self, schedule: Schedule) -> float:
        """How many independent looks one chain is worth, at the least."""
        return max(1.0, min(schedule.samples, schedule.samples * schedule.spacing / self.memory))

    def events(self, schedule: Schedule) -> float:
        """About what one chain costs."""
        return self.burn_in_events + schedule.samples * schedule.spacing * self.size

    def twice_as_slow(self) -> "Mixing":
        """For when the pilot was lucky, and some chains take far longer to forget their start."""
        return replace(self, burn_in=2 * self.burn_in, memory=2 * self.memory, burn_in_events=2 * self.burn_in_events)


def patience(process: Process) -> int:
    """The events after which a pilot chain is given up."""
    return PATIENCE + _PATIENCE_PER_NODE * process.n


@kept
def mixing_of(process: Process, effort: Effort) -> Mixing:
    for _ in range(2):  # the first attempt's share of the time can end before any chain has moved
        if mixing := _run_pilot(process, effort.child("pilot").share(PILOT_SHARE)):
            return mixing
    return Mixing(False, 0.0, math.inf, process.n, 0.0)


def cause_of_slow_mixing(process: Process, effort: Effort) -> str:
    """Say why the dual has not mixed. If it does mix on the same graph with no bias, the graph is not to blame."""
    if process.advantage > _STRONG_BIAS and mixing_of(process.at(1.0), effort).mixed:
        return "at so strong a bias, the process stays very long in some states"
    return "some part of the graph is reached only very slowly, through a weak edge, a near-trap or a long path"


def with_more_patience(process: Process, effort: Effort) -> Effort | None:
    """The effort for a second attempt, if the chains had not mixed, and do mix within what is left of a time limit.

    The first attempt is the same as with no limit, so a limit that is not reached cannot make an answer worse.
    """
    if not effort.time_limit.limited or effort.time_limit.ended() or mixing_of(process, effort).mixed:
        return None
    patient = replace(effort, patient=True)
    return patient if mixing_of(process, patient).mixed else None


def _run_pilot(process: Process, effort: Effort) -> Mixing | None:
    """None if the time ran out before any chain had moved."""
    walk, time_limit = walk_of(process), effort.time_limit
    most_events = NO_CAP if effort.patient else patience(process)
    words = list(effort.stream.words(_CHAINS if process.n < _LARGE_GRAPH else _CHAINS // 2))

    def coalesce(word: np.uint64, stop: np.ndarray) -> tuple[bool, float, int, float]:
        return kernels.coalesce(walk, word, most_events, stop)

    results = time_limit.run(coalesce, words[:_SCOUTS], "pilot chains")
    if all(merged for merged, *_ in results):
        results += time_limit.run(coalesce, words[_SCOUTS:], "pilot chains")
    results = [(merged, time, events, size) for merged, time, events, size in results if time > 0]
    if not results:
        return None
    merged, times, events, sizes = map(np.array, zip(*results, strict=True))
    finished = len(results) if merged.all() else int(np.argmin(merged))
    if finished == len(words) or (finished >= _SCOUTS and time_limit.ended()):
        burn_in, memory, size = _BURN_IN_MARGIN * times.max(), times[:finished].mean(), sizes[:finished].mean()
        return Mixing(True, burn_in, memory, size, events[:finished].mean() + (burn_in - memory) * size)
    horizon = max(UNMERGED_SHARE**2 * times.max(), min(UNMERGED_SHARE * times.max(), _SETTLING_TIME))
    return Mixing(
        False, horizon, math.inf, sizes.mean(), horizon * sizes.mean() + SHRINKING_EVENTS_PER_NODE * process.n
    )
