"""The policy for a pool of sets: how large its batches are, how large it may grow, and when it is enough."""

import math
from typing import NamedTuple

import numpy as np

# About 0.7 GB at the peak, with the index.
MAX_MEMBERS = 2**25
MAX_SETS = 2**23
FIRST_BATCHES = 16  # two halves of eight, each of which gives a choice to test on the other

_SETS_OVER_TOLERANCE = 8  # in each batch: the first pool then resolves a difference of about the tolerance
_MEMBERS_IN_A_BATCH = 1e5  # large sets say more each, so fewer of them will do
_ROOM_TO_GROW = 4  # the first pool leaves memory for two doublings
_SMALLEST_GROWTH = 1.2  # less is not worth building the index again


def batch_size(tol: float, typical_size: float, fewest_wanted: float = 1) -> int:
    """Give the number of sets in a batch, for sets of about this size. Only memory can push it below the fewest."""
    useful = min(_SETS_OVER_TOLERANCE / tol, _MEMBERS_IN_A_BATCH / typical_size)
    wanted = max(useful, fewest_wanted)
    affordable = min(MAX_MEMBERS / typical_size, MAX_SETS) / FIRST_BATCHES / _ROOM_TO_GROW
    return max(1, int(min(wanted, affordable)))


def next_size(batches: int, members_each: float, sets_each: int) -> int | None:
    """Give how many batches the pool has after it doubles, or None if memory allows no growth worth having."""
    most = int(min(MAX_MEMBERS / members_each, MAX_SETS / sets_each))
    wanted = min(2 * batches, most) if batches else FIRST_BATCHES
    return None if wanted < _SMALLEST_GROWTH * batches else wanted


def room_for_a_batch(members_each: float, n: int) -> float:
    """Give the number of members at which a batch is cut short.

    That is where it alone equals a first pool, or where half a first pool of such batches would fill the memory.
    """
    return min(FIRST_BATCHES * members_each + n, MAX_MEMBERS / (FIRST_BATCHES / 2))


class CrossCheck(NamedTuple):
    """How well seeds chosen on each half of a pool do on the other. These count sets, summed over the two halves."""

    own: int  # covered by the choice that their half made
    other: int  # covered by the choice that the other half made
    disputed: int  # covered by just one of the two

    @classmethod
    def of(cls, is_early: np.ndarray, by_early: np.ndarray, by_late: np.ndarray) -> "CrossCheck":
        """Count from three flags for each set: is it in the early half, and does each half's choice cover it?"""
        by_own = np.where(is_early, by_early, by_late)
        by_other = np.where(is_early, by_late, by_early)
        return cls(int(by_own.sum()), int(by_other.sum()), int((by_early != by_late).sum()))

    @property
    def overfit(self) -> float:
        """Give the lead of a choice on its own half, plus one standard error, so that no small pool passes by luck."""
        return self.own - self.other + math.sqrt(self.disputed)


def allowed_overfit(tol: float, sets_seen: int) -> float:
    """Allow half the tolerance, in sets, so that a loss from choosing on samples hides within the interval."""
    return tol / 2 * sets_seen
