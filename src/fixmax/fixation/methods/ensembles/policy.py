"""The policy for weighted ensembles: how large and how long they are, and when their results can be trusted.

Too small an ensemble is usually far too low, and now and then far too high. The spread of a few such results would
make a narrow, wrong interval. So results count only when they lie close together, and then the interval is
Student's, on a logarithmic scale.

``results`` is always an array by pair, start and quantity. Start 0 is from all nodes, and start 1 from one node.
Quantity 0 is the chance that the dual is any single node, and quantity 1 + v that it is the node v.
"""

import math
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.shared.intervals import Estimate, students_margin

LARGEST_DUAL = 150  # nodes in the usual set; the work grows with the cube, and one node is then rarer than 1e-60
# Copies of a set of the usual size. Where the most do not agree, a near-trap is the cause, and more would not either.
FEWEST_COPIES = 6
GROWTH_IN_COPIES = 3
MOST_COPIES = 10_000
FIRST_PAIRS = 8  # of ensembles; a round that is cut short still reports on half as many
LOOKS = 32  # at one ensemble, over a window as long as its burn-in; a pilot takes up to twice as many
# The pilot's chances are noisy. So the mean of the last three from one node may be 1.5 times that from all nodes.
_RECENT_LOOKS = 3
_AGREEMENT = 1.5
# The largest standard deviation between ensembles, over their mean. A log-normal law with this one is nearly symmetric.
_WIDEST_SPREAD = 0.5


@dataclass(frozen=True)
class EnsemblePlan:
    """How large and how long each ensemble is."""

    copies: int  # of a set of the usual size
    burn_in: float
    events: float  # the forecast work of one ensemble

    def with_more_copies(self) -> "EnsemblePlan":
        """Give the plan to try if the results lie too far apart."""
        return EnsemblePlan(GROWTH_IN_COPIES * self.copies, self.burn_in, GROWTH_IN_COPIES * self.events)

    def with_longer_burn_in(self) -> "EnsemblePlan":
        """Give the plan to try if the two starts still differ."""
        return EnsemblePlan(self.copies, 2 * self.burn_in, 2 * self.events)


def starts_agree(chances: np.ndarray) -> bool:
    """Tell whether a pilot pair has forgotten its starts. ``chances`` of a single node are by look and start."""
    if len(chances) <= _RECENT_LOOKS:
        return False
    from_all = chances[len(chances) // 2 :, 0]
    from_one = chances[-_RECENT_LOOKS:, 1]
    return 0 < from_one.mean() <= _AGREEMENT * from_all.mean()


def intervals(results: np.ndarray) -> list[Estimate | None]:
    """Give each node's estimate with its 95% interval, or None where the results cannot be trusted."""
    n = results.shape[2] - 1
    if len(results) < FIRST_PAIRS / 2:
        return [None] * n
    means, spreads = _means_and_spreads(results)
    # A single node is the deepest point of the descent. If its chance is erratic, some way down is being missed.
    descent_is_steady = spreads[:, 0].max() <= _WIDEST_SPREAD
    trusted = (spreads.max(axis=0) <= _WIDEST_SPREAD) & descent_is_steady

    # The interval spans the means of both starts, and a margin beyond each.
    margin_factors = np.exp(np.where(trusted, _relative_margins(spreads, len(results)), 0))
    values = means.mean(axis=0)
    lows = means.min(axis=0) / margin_factors
    highs = np.minimum(means.max(axis=0) * margin_factors, 1)

    found: list[Estimate | None] = [None] * n
    for node in range(n):
        column = 1 + node
        if trusted[column]:
            found[node] = Estimate(float(values[column]), float(lows[column]), float(highs[column]), "ensemble")
    return found


def burn_in_is_short(results: np.ndarray, goals: np.ndarray) -> bool:
    """Tell whether, at some node, the starts differ beyond chance and by over half of what its interval may reach."""
    means, spreads = _means_and_spreads(results[:, :, 1:])
    from_all, from_one = means
    by_chance = math.sqrt(2) * from_all * _relative_margins(spreads, len(results))
    return bool((from_one - from_all > np.maximum(goals / 2, by_chance)).any())


def _means_and_spreads(results: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the mean over the pairs and the coefficient of variation, each by start and quantity."""
    means = results.mean(axis=0)
    with np.errstate(invalid="ignore"):
        spreads = (results / means).std(axis=0, ddof=1)
    return means, np.where(means > 0, spreads, np.inf)


def _relative_margins(spreads: np.ndarray, pairs: int) -> np.ndarray:
    """Give Student's 95% margin of each quantity, as a share of its mean, from the noisier start."""
    return students_margin(spreads.max(axis=0) / math.sqrt(pairs), pairs)
