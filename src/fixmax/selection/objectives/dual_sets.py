"""The sets to cover for fixation at r > 1: samples of the dual, the process run backwards in time.

fp is the chance that the seeds meet the dual's set in the long run. A *chain* is one long simulation of the dual. After
a burn-in it gives a set at regular times. These are *outer* sets, which began as all nodes and so contain the true
ones: their coverage never understates fp. The chains have *mixed* if they forget how they began within the burn-in.
"""

import numpy as np

from fixmax.fixation.methods.dual import kernels
from fixmax.fixation.methods.dual.kernels import Schedule
from fixmax.fixation.methods.dual.pilot import Mixing, mixing_of
from fixmax.fixation.methods.dual.schedule import SHORTEST_WINDOW
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.model.process import Process
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.effort import Effort
from fixmax.selection.covering import pool_policy
from fixmax.selection.covering.source import SetSource

# The time between two sets of a chain. Storing and searching a set costs more than a stretch of chain, so near-copies
# are not worth keeping.
_CLOSEST_SETS = 2.0  # within this time most members have moved
_FARTHEST_SETS = 32.0  # for sets of one or two nodes, which change for good only when the chain forgets
_MOST_EVENTS = 1e9  # in the pool after which it doubles no more, some ten seconds
_MOST_EVENTS_IF_UNMIXED = 3e7  # forward runs then settle the choice


class DualSets(SetSource):
    """Outer sets of the dual. A batch is one chain."""

    def __init__(self, process: Process, effort: Effort) -> None:
        mixing = mixing_of(process, effort)
        self._walk = walk_of(process)
        self._schedule = _schedule(mixing, effort.tol)
        super().__init__(
            batch_size=self._schedule.samples,
            typical_size=mixing.size,
            independent_sets=mixing.blocks(self._schedule),
            is_doubtful=not mixing.mixed,
        )
        # Where the dual forgets slowly, a sound pool would take many minutes, and hardly choose better.
        if process.dual_rule.arcs_fire_alone or not mixing.mixed:
            events = _MOST_EVENTS if mixing.mixed else _MOST_EVENTS_IF_UNMIXED
            events *= max(1.0, (DEFAULT_TOLERANCE / effort.tol) ** 2)
            self.most_batches = events / (self._walk.event_cost * mixing.events(self._schedule))

    def batch(self, word: np.uint64, room: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return kernels.collect(self._walk, self._schedule, word, room, stop)


def _schedule(mixing: Mixing, tol: float) -> Schedule:
    """Decide how many sets a chain gives, and how far apart. They must span enough time to repay the burn-in."""
    window = SHORTEST_WINDOW * mixing.burn_in
    spacing = _CLOSEST_SETS
    if mixing.mixed:
        spacing = min(_FARTHEST_SETS, max(_CLOSEST_SETS, mixing.memory / mixing.size / 2))
    samples = pool_policy.batch_size(tol, mixing.size, fewest_wanted=window / spacing)
    return Schedule(float(mixing.burn_in), max(spacing, window / samples), samples)
