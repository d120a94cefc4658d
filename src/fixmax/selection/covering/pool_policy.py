"""The policy for a pool of dual sets: how its chains are sampled, how large it may grow, and when it is enough."""

import math
from typing import NamedTuple

import numpy as np

from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import Mixing
from fixmax.fixation.dual.schedule import SHORTEST_WINDOW

MAX_MEMBERS, MAX_SETS = 2**25, 2**23  # about 0.7 GB at the peak, with the index
FIRST_CHAINS = 16  # two halves of eight, each of which gives a choice to test on the other

# Storing and searching a set costs more than a stretch of chain, so near-copies are not worth keeping. Within two
# units of time most members have moved. A set of one or two changes for good only when the chain forgets.
_CLOSEST_SETS, _FARTHEST_SETS = 2.0, 32.0
_SETS_OVER_TOLERANCE = 8  # from each chain: the first pool then resolves a difference of about the tolerance
_MEMBERS_FROM_A_CHAIN = 1e5  # unless sets are large; then fewer will do, since each says more
_ROOM_TO_GROW = 4  # the first pool leaves memory for two doublings

_SMALLEST_GROWTH = 1.2  # less is not worth building the index again


def pool_schedule(mixing: Mixing, tol: float) -> Schedule:
    window = SHORTEST_WINDOW * mixing.burn_in
    spacing = _CLOSEST_SETS
    if mixing.mixed:
        spacing = min(_FARTHEST_SETS, max(_CLOSEST_SETS, mixing.memory / mixing.size / 2))
    wanted = max(min(_SETS_OVER_TOLERANCE / tol, _MEMBERS_FROM_A_CHAIN / mixing.size), window / spacing)
    affordable = min(MAX_MEMBERS / mixing.size, MAX_SETS) / FIRST_CHAINS / _ROOM_TO_GROW
    samples = max(1, int(min(wanted, affordable)))
    return Schedule(float(mixing.burn_in), max(spacing, window / samples), samples)


def next_size(chains: int, members_each: float, sets_each: int) -> int | None:
    """How many chains the pool has after it doubles, or None if memory allows no growth worth having."""
    most = int(min(MAX_MEMBERS / members_each, MAX_SETS / sets_each))
    wanted = min(2 * chains, most) if chains else FIRST_CHAINS
    return None if wanted < _SMALLEST_GROWTH * chains else wanted


def room_for_a_chain(members_each: float, n: int) -> float:
    """A chain is cut where it alone would equal a first pool, or one half of a first pool that fills the memory."""
    return min(FIRST_CHAINS * members_each + n, MAX_MEMBERS / (FIRST_CHAINS / 2))


class CrossCheck(NamedTuple):
    """Each half of a pool has chosen seeds. These are counts of sets, summed over the two halves."""

    own: int  # satisfied by the choice that their half made
    other: int  # satisfied by the choice that the other half made
    disputed: int  # satisfied by just one of the two

    @classmethod
    def of(cls, early: np.ndarray, by_early: np.ndarray, by_late: np.ndarray) -> "CrossCheck":
        own, other = np.where(early, by_early, by_late), np.where(early, by_late, by_early)
        return cls(int(own.sum()), int(other.sum()), int((by_early != by_late).sum()))

    @property
    def overfit(self) -> float:
        """With one standard error added, so that a small pool cannot pass by luck."""
        return self.own - self.other + math.sqrt(self.disputed)


def allowed_overfit(tol: float, sets_seen: int) -> float:
    """Half the tolerance, so that a loss from choosing on samples hides within the interval."""
    return tol / 2 * sets_seen
