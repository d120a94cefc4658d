"""The policy for weighted ensembles: how large and how long they are, and when their results can be trusted.

Too small an ensemble is usually far too low, and now and then far too high. The spread of a few such results would
make a narrow, wrong interval. So results count only when they lie close together, and then the interval is
Student's, on a logarithmic scale.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from fixmax.fixation.intervals import Estimate

LARGEST_DUAL = 150  # the work grows with the cube of the size, and one node is then rarer than 1e-60
# Of a set of the usual size. Where the most do not agree, a near-trap is the cause, and more would not either.
FEWEST_COPIES, GROWTH_IN_COPIES, MOST_COPIES = 6, 3, 10_000
FIRST_PAIRS = 8  # of ensembles, one from each start; a run that is cut short still reports on half as many
LOOKS = 32  # at one ensemble, over a window as long as its burn-in; a pilot looks twice in each memory, twice as often
_RECENT_LOOKS, _AGREEMENT = 3, 1.5  # the pilot's chances are noisy, so a mean of three must be within half
# The largest standard deviation between ensembles, over their mean. A log-normal law with this one is nearly symmetric.
_WIDEST_SPREAD = 0.5


@dataclass(frozen=True)
class EnsemblePlan:
    copies: int
    burn_in: float
    events: float  # in one ensemble

    def with_more_copies(self) -> "EnsemblePlan":
        return EnsemblePlan(GROWTH_IN_COPIES * self.copies, self.burn_in, GROWTH_IN_COPIES * self.events)

    def with_longer_burn_in(self) -> "EnsemblePlan":
        return EnsemblePlan(self.copies, 2 * self.burn_in, 2 * self.events)


def starts_agree(chances: np.ndarray) -> bool:
    """``chances`` of a single node: a row for each look, from all nodes and from one."""
    from_all, from_one = chances[len(chances) // 2 :, 0], chances[-_RECENT_LOOKS:, 1]
    return len(chances) > _RECENT_LOOKS and 0 < from_one.mean() <= _AGREEMENT * from_all.mean()


def intervals(results: np.ndarray) -> list[Estimate | None]:
    """``results`` is by pair, start and quantity: the chance of a single node, and then each node's.

    The single node is the deepest point of the descent. If its chance is erratic, some way down is being missed.
    """
    if len(results) < FIRST_PAIRS / 2:
        return [None] * (results.shape[2] - 1)
    means, spreads = _means_and_spreads(results)
    trusted = (spreads.max(axis=0) <= _WIDEST_SPREAD) & (spreads[:, 0].max() <= _WIDEST_SPREAD)
    stretches = np.exp(np.where(trusted, _margins(spreads, len(results)), 0))
    lows, highs = means.min(axis=0) / stretches, np.minimum(means.max(axis=0) * stretches, 1)
    rows = np.column_stack([means.mean(axis=0), lows, highs]).tolist()
    return [
        Estimate(value, low, high, "ensemble") if trusted[index] else None
        for index, (value, low, high) in enumerate(rows)
    ][1:]


def burn_in_is_short(results: np.ndarray, goals: np.ndarray) -> bool:
    """The starts differ beyond chance, and by more than half of what an interval may reach."""
    (below, above), spreads = _means_and_spreads(results[:, :, 1:])
    return bool((above - below > np.maximum(goals / 2, math.sqrt(2) * below * _margins(spreads, len(results)))).any())


def _means_and_spreads(results: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    means = results.mean(axis=0)
    with np.errstate(invalid="ignore"):
        return means, np.where(means > 0, (results / means).std(axis=0, ddof=1), np.inf)


def _margins(spreads: np.ndarray, pairs: int) -> np.ndarray:
    return special.stdtrit(pairs - 1, 0.975) * spreads.max(axis=0) / math.sqrt(pairs)
