"""The pilot: a few trial chains that measure how fast the dual forgets its start. None of them enters an estimate.

The dual has *mixed* if every pilot chain merged within its *patience*, a limit on its events.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.dual import kernels
from fixmax.fixation.methods.dual.kernels import Schedule
from fixmax.fixation.methods.dual.walk import SHRINKING_EVENTS_PER_NODE, walk_of
from fixmax.fixation.model.process import Process, kept
from fixmax.runtime.draws import NO_CAP
from fixmax.runtime.effort import PILOT_SHARE, Effort

_CHAINS = 16  # the longest of so many merging times is exceeded by one chain in 17
# Long chains come with large sets, whose merging times vary little. So fewer are run, within about these events.
_EVENTS = 1e8
_STRONG_BIAS = 2  # a weaker one changes no rate by enough to stall a chain
_SCOUTS = 2  # these go ahead, so that a hopeless case costs little
_BURN_IN_MARGIN = 1.5  # times the longest; merging times have an exponential tail, so few chains are then unmerged
_LARGE_SET = 300  # needs no such margin: what is unmerged by then is a few of its many members
# A tenth of a second, and for each node the events in which a set of all nodes dies down many times over.
PATIENCE = 10**7
_PATIENCE_PER_NODE = 300
# Where chains do not merge, longer ones would not close the gap, so many short ones are run instead. They last a
# share of the pilot's time, or that share's square once the fast parts of the graph have had time to settle.
UNMERGED_SHARE = 0.1
_SETTLING_TIME = 16


@dataclass(frozen=True)
class Mixing:
    """What the pilot saw."""

    mixed: bool  # inner met outer in every chain
    burn_in: float  # the time to discard at the start of each chain
    memory: float  # the mean time until they met: a chain forgets its past in this time
    size: float  # of a typical dual set
    burn_in_events: float  # about what that burn-in costs

    def blocks(self, schedule: Schedule) -> float:
        """Give the number of independent looks that one chain is worth, at the least."""
        memories = schedule.samples * schedule.spacing / self.memory
        return max(1.0, min(schedule.samples, memories))

    def events(self, schedule: Schedule) -> float:
        """Estimate the number of events in one chain."""
        return self.burn_in_events + schedule.samples * schedule.spacing * self.size

    def twice_as_slow(self) -> "Mixing":
        """Double the times, for when the pilot was lucky and some chains take far longer to forget their start."""
        return replace(self, burn_in=2 * self.burn_in, memory=2 * self.memory, burn_in_events=2 * self.burn_in_events)


class _PilotChain(NamedTuple):
    """The result of ``kernels.coalesce`` for one chain."""

    merged: bool
    time: float
    events: int
    size: float


def patience(process: Process) -> int:
    """Give the number of events after which a pilot chain is given up."""
    return PATIENCE + _PATIENCE_PER_NODE * process.n


@kept
def mixing_of(process: Process, effort: Effort) -> Mixing:
    """Run the pilot, and give what it saw."""
    for _ in range(2):  # the first attempt's share of the time can end before any chain has moved
        mixing = _run_pilot(process, effort.child("pilot").share(PILOT_SHARE))
        if mixing is not None:
            return mixing
    return Mixing(mixed=False, burn_in=0.0, memory=math.inf, size=process.n, burn_in_events=0.0)


def cause_of_slow_mixing(process: Process, effort: Effort) -> str:
    """Say why the dual has not mixed. If it does mix on the same graph with no bias, the graph is not to blame."""
    largest_advantage = np.max(process.sides.advantage(process.r))
    if largest_advantage > _STRONG_BIAS and mixing_of(process.at(1.0), effort).mixed:
        return "so strong a bias makes some updates far more frequent than the rest"
    return "some part of the graph is reached only very slowly, through a weak edge, a near-trap or a long path"


def with_more_patience(process: Process, effort: Effort) -> Effort | None:
    """Give the effort for a second attempt, or None if there should be none.

    There is one if the chains had not mixed, and do mix within what is left of a time limit.
    The first attempt is the same as with no limit, so a limit that is not reached cannot make an answer worse.
    """
    if not effort.time_limit.limited or effort.time_limit.ended() or mixing_of(process, effort).mixed:
        return None
    patient = replace(effort, patient=True)
    return patient if mixing_of(process, patient).mixed else None


def _run_pilot(process: Process, effort: Effort) -> Mixing | None:
    """Run the pilot's chains. Give None if the time ran out before any of them had moved."""
    walk = walk_of(process)
    time_limit = effort.time_limit
    most_events = NO_CAP if effort.patient else patience(process)
    words = list(effort.stream.words(_CHAINS))

    def coalesce(word: np.uint64, stop: np.ndarray) -> _PilotChain:
        return _PilotChain(*kernels.coalesce(walk, word, most_events, stop))

    chains = time_limit.run(coalesce, words[:_SCOUTS], "pilot chains")
    if all(chain.merged for chain in chains):
        events_of_scouts = walk.event_cost * sum(chain.events for chain in chains)
        words = words[: _SCOUTS * max(1, round(_EVENTS / max(1, events_of_scouts)))]
        chains += time_limit.run(coalesce, words[_SCOUTS:], "pilot chains")
    chains = [chain for chain in chains if chain.time > 0]
    if not chains:
        return None

    merged = np.array([chain.merged for chain in chains])
    times = np.array([chain.time for chain in chains])
    events = np.array([chain.events for chain in chains])
    sizes = np.array([chain.size for chain in chains])
    # Only the chains before the first unmerged one count, since picking out all the merged would favour fast ones.
    finished = len(chains) if merged.all() else int(np.argmin(merged))
    if finished == len(words) or (finished >= _SCOUTS and time_limit.ended()):
        memory = times[:finished].mean()
        size = sizes[:finished].mean()
        burn_in = (_BURN_IN_MARGIN if size < _LARGE_SET else 1) * times.max()
        burn_in_events = events[:finished].mean() + (burn_in - memory) * size
        return Mixing(True, burn_in, memory, size, burn_in_events)

    # The dual has not mixed, so plan for many short chains.
    settled = min(UNMERGED_SHARE * times.max(), _SETTLING_TIME)
    burn_in = max(UNMERGED_SHARE**2 * times.max(), settled)
    burn_in_events = burn_in * sizes.mean() + SHRINKING_EVENTS_PER_NODE * process.n
    return Mixing(False, burn_in, math.inf, sizes.mean(), burn_in_events)
