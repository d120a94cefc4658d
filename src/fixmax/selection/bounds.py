"""An upper bound on the number of pooled sets that any k nodes can cover.

For any λ in [0, 1] on the sets, and g_v the sum of λ over the sets that hold v, that number is at most
Σ(1 - λ) plus the k largest g_v. So every iterate below gives a valid bound, whether or not the search converges.
"""

import numpy as np

from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import stopped
from fixmax.selection.coverage import Incidence, members_of, seed_counts

_MOST_STEPS = 40
_CLOSE_ENOUGH = 2e-3


def coverage_bound(sets: Incidence, seeds: np.ndarray, stop: np.ndarray) -> float:
    """``seeds`` is a good solution to start from."""
    counts = seed_counts(sets, seeds)
    # Sets that are covered several times keep λ = 0, which saves most of the work when sets are large.
    active = np.flatnonzero(counts <= 3)
    start = np.zeros(len(sets.node_offsets) - 1)
    start[seeds] = 1
    weights = np.maximum(0, 1 - counts[active] / 2)
    slack = _CLOSE_ENOUGH * np.count_nonzero(counts)
    return len(counts) - len(active) + _minimise(sets, active, weights, start, len(seeds), slack, stop)


@kernel
def _minimise(
    sets: Incidence,
    active: np.ndarray,
    weights: np.ndarray,
    share: np.ndarray,
    k: int,
    slack: float,
    stop: np.ndarray,
) -> float:
    """Chambolle and Pock's primal-dual steps on the linear relaxation, with diagonal step sizes.

    The steps are longer than their theorem allows, since most nodes stay at zero and take no part.
    """
    steps = np.ones(len(share))
    for index in active:
        for node in members_of(sets, index):
            steps[node] += 1
    steps = 2 / steps
    ahead, best, reachable = share.copy(), float(len(active)), 0.0
    for _ in range(_MOST_STEPS):
        gains, given_up, relaxed = np.zeros(len(share)), 0.0, 0.0
        for place, index in enumerate(active):
            members = members_of(sets, index)
            cover = cover_ahead = 0.0
            for node in members:
                cover += share[np.uint32(node)]
                cover_ahead += ahead[np.uint32(node)]
            relaxed += min(cover, 1.0)
            weight = weights[place] = min(1.0, max(0.0, weights[place] + 4 * (1 - cover_ahead) / max(4, len(members))))
            given_up += 1 - weight
            for node in members:
                gains[np.uint32(node)] += weight
        best, reachable = min(best, given_up + _sum_of_largest(gains, k)), max(reachable, relaxed)
        if best - reachable <= slack or stopped(stop):
            break
        moved = _project(share + steps * gains, steps, k)
        ahead, share = 2 * moved - share, moved
    return best


@kernel
def _sum_of_largest(values: np.ndarray, k: int) -> float:
    """From above: k·t + Σ(v - t)⁺ is never too small, and exact when t is the kth largest."""
    low, high = 0.0, values.max()
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if (values > middle).sum() > k else (low, middle)
    return k * high + np.maximum(values - high, 0).sum()


@kernel
def _project(point: np.ndarray, steps: np.ndarray, k: int) -> np.ndarray:
    """The nearest point, in the step sizes' metric, of the cube whose coordinates sum to at most k."""
    low, high = 0.0, (point / steps).max()
    for _ in range(40):
        middle, total = (low + high) / 2, 0.0
        for node in range(len(point)):
            total += min(1.0, max(0.0, point[node] - middle * steps[node]))
        low, high = (middle, high) if total > k else (low, middle)
    return np.minimum(1.0, np.maximum(0.0, point - high * steps))
