"""An upper bound on the number of pooled sets that any choice from a menu can cover.

For any λ in [0, 1] on the sets, and g_v the sum of λ over the sets that hold v, that number is at most
Σ(1 - λ) plus the most g that can be bought. So every iterate below gives a valid bound, whether or not the search
converges.
"""

import numpy as np

from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import U64
from fixmax.selection.covering.coverage import Incidence, places_of_set, seed_counts
from fixmax.selection.menu import Menu

_MOST_STEPS, _BISECTIONS = 40, 30
_CLOSE_ENOUGH = 2e-3


def coverage_bound(sets: Incidence, seeds: np.ndarray, menu: Menu, stop: np.ndarray) -> float:
    """``seeds`` is a good solution to start from."""
    counts, by_given = seed_counts(sets, seeds), seed_counts(sets, menu.given)
    # Sets that are covered several times keep λ = 0, which saves most of the work when sets are large.
    # So do those that a given node covers, which every choice then does.
    active = np.flatnonzero((counts <= 3) & (by_given == 0))
    start = np.zeros(len(sets.node_offsets) - 1)
    start[seeds] = 1
    weights = np.maximum(0, 1 - counts[active] / 2)
    slack = _CLOSE_ENOUGH * np.count_nonzero(counts + by_given)
    return len(counts) - len(active) + _minimise(sets, active, weights, start, menu, slack, stop)


def _minimise(
    sets: Incidence,
    active: np.ndarray,
    weights: np.ndarray,
    share: np.ndarray,
    menu: Menu,
    slack: float,
    stop: np.ndarray,
) -> float:
    """Chambolle and Pock's primal-dual steps on the linear relaxation, with diagonal step sizes.

    The steps are longer than their theorem allows, since most nodes stay at zero and take no part.
    """
    is_active = np.zeros(sets.total, bool)
    is_active[active] = True
    steps = 2 / (1 + np.bincount(sets.members[np.repeat(is_active, np.diff(sets.set_offsets))], minlength=len(share)))
    steps *= menu.is_open
    ahead, best, reachable = share, float(len(active)), 0.0
    for _ in range(_MOST_STEPS):
        gains = np.zeros(len(share))
        relaxed = _step_multipliers(sets, active, weights, share, ahead, gains)
        best = min(best, len(active) - weights.sum() + menu.most_worth(gains))
        reachable = max(reachable, relaxed)
        if best - reachable <= slack or stop[0]:
            break
        moved = _project(share + steps * gains, steps, menu)
        ahead, share = 2 * moved - share, moved
    return best


@kernel
def _step_multipliers(
    sets: Incidence, active: np.ndarray, weights: np.ndarray, share: np.ndarray, ahead: np.ndarray, gains: np.ndarray
) -> float:
    """Move each λ, and add it to its members' gains. Gives what the fractions of seeds in ``share`` cover."""
    relaxed = 0.0
    for number in range(len(active)):
        places = places_of_set(sets, U64(active[number]))
        cover = cover_ahead = size = 0.0
        for place in places:
            node = U64(sets.members[place])
            cover, cover_ahead, size = cover + share[node], cover_ahead + ahead[node], size + 1
        relaxed += min(cover, 1.0)
        weight = weights[number] = min(1.0, max(0.0, weights[number] + 4 * (1 - cover_ahead) / max(4.0, size)))
        for place in places:
            gains[U64(sets.members[place])] += weight
    return relaxed


def _project(point: np.ndarray, steps: np.ndarray, menu: Menu) -> np.ndarray:
    """The nearest point, in the step sizes' metric, at which fractions of seeds cost no more than can be spent."""
    paces = steps * menu.costs
    inside, inside_paces, costs = (each[point > 0] for each in (point, paces, menu.costs))
    low, high = 0.0, (inside / inside_paces).max(initial=0)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_over = (np.clip(inside - middle * inside_paces, 0, 1) * costs).sum() > menu.spend
        low, high = (middle, high) if is_over else (low, middle)
    return np.clip(point - high * paces, 0, 1)
