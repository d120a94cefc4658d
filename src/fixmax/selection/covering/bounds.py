"""An upper bound on the number of pooled sets that any choice from a menu can cover.

For any λ in [0, 1] on the sets, and g_v the sum of λ over the sets that hold v, that number is at most
Σ(1 - λ) plus the most g that can be bought. So every iterate below gives a valid bound, whether or not the search
converges. The λ are called *multipliers*. They are tuned against the *relaxation*, in which each node may be a
*fraction* of a seed.
"""

import numpy as np
from scipy import sparse

from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import ONE, U64
from fixmax.selection.covering.coverage import Incidence, seed_counts
from fixmax.selection.menu import Menu

_MOST_STEPS = 40
_BISECTIONS = 30
_CLOSE_ENOUGH = 2e-3  # to the relaxation's optimum, as a share of the covered sets


def coverage_bound(sets: Incidence, seeds: np.ndarray, menu: Menu, stop: np.ndarray) -> float:
    """Bound the number of sets that any choice covers. ``seeds`` is a good choice to start from."""
    counts = seed_counts(sets, seeds)
    by_given = seed_counts(sets, menu.given)
    # Sets that are covered several times keep λ = 0, which saves most of the work when sets are large.
    # So do those that a given node covers, which every choice then does. The others are *active*.
    active = np.flatnonzero((counts <= 3) & (by_given == 0))
    # Among sets of one size, the processor foresees where each loop over members ends.
    sizes = np.diff(sets.set_offsets)[active]
    active = active[np.argsort(sizes.astype(np.uint16), kind="stable")]  # numpy sorts 16 bits in linear time
    fractions = np.zeros(len(sets.node_offsets) - 1)
    fractions[seeds] = 1
    multipliers = np.maximum(0, 1 - counts[active] / 2)
    slack = _CLOSE_ENOUGH * np.count_nonzero(counts + by_given)
    active_sets = _as_rows(sets, active)
    return len(counts) - len(active) + _minimise(active_sets, multipliers, fractions, menu, slack, stop)


def _as_rows(sets: Incidence, indices: np.ndarray) -> sparse.csr_array:
    """Copy these sets into the rows of a matrix, so that a pass over them reads memory in order."""
    shape = (sets.total, len(sets.node_offsets) - 1)
    entries = np.ones(len(sets.members), np.int8)
    return sparse.csr_array((entries, sets.members, sets.set_offsets), shape=shape)[indices]


def _minimise(
    active: sparse.csr_array,
    multipliers: np.ndarray,
    fractions: np.ndarray,
    menu: Menu,
    slack: float,
    stop: np.ndarray,
) -> float:
    """Lower the bound on the active sets by Chambolle and Pock's primal-dual steps, with diagonal step sizes.

    The steps are longer than their theorem allows, since most nodes stay at zero and take no part.
    """
    offsets = active.indptr.astype(np.int32, copy=False)
    members = active.indices.astype(np.int32, copy=False)
    steps = 2 / (1 + np.bincount(members, minlength=len(fractions)))
    steps *= menu.is_open
    extrapolated = fractions
    bound = float(len(multipliers))
    reachable = 0.0  # by fractions of seeds, so that no multipliers can give a lower bound
    for _ in range(_MOST_STEPS):
        gains = np.zeros(len(fractions))
        covered = _step_multipliers(offsets, members, multipliers, fractions, extrapolated, gains)
        bound = min(bound, len(multipliers) - multipliers.sum() + menu.most_worth(gains))
        reachable = max(reachable, covered)
        if bound - reachable <= slack or stop[0]:
            break
        moved = _project(fractions + steps * gains, steps, menu)
        extrapolated = 2 * moved - fractions
        fractions = moved
    return bound


@kernel
def _step_multipliers(
    offsets: np.ndarray,
    members: np.ndarray,
    multipliers: np.ndarray,
    fractions: np.ndarray,
    extrapolated: np.ndarray,
    gains: np.ndarray,
) -> float:
    """Move each λ, and add it to its members' gains. Give how many active sets the fractions of seeds cover."""
    covered = 0.0
    for number in range(U64(len(multipliers))):
        places = range(U64(offsets[number]), U64(offsets[number + ONE]))
        cover = 0.0
        cover_ahead = 0.0
        size = 0.0
        for place in places:
            node = U64(members[place])
            cover += fractions[node]
            cover_ahead += extrapolated[node]
            size += 1
        covered += min(cover, 1.0)
        # λ rises on a set that holds less than one seed, and falls on one that holds more.
        multiplier = min(1.0, max(0.0, multipliers[number] + 4 * (1 - cover_ahead) / max(4.0, size)))
        multipliers[number] = multiplier
        for place in places:
            gains[U64(members[place])] += multiplier
    return covered


def _project(point: np.ndarray, steps: np.ndarray, menu: Menu) -> np.ndarray:
    """Give the nearest point, in the step sizes' metric, at which the fractions of seeds fit the budget.

    Each fraction falls at its own pace, and bisection finds for how long.
    """
    paces = steps * menu.costs
    is_positive = point > 0  # the others stay at zero
    fractions = point[is_positive]
    their_paces = paces[is_positive]
    their_costs = menu.costs[is_positive]
    too_short = 0.0
    long_enough = (fractions / their_paces).max(initial=0)
    for _ in range(_BISECTIONS):
        middle = (too_short + long_enough) / 2
        cost = (np.clip(fractions - middle * their_paces, 0, 1) * their_costs).sum()
        if cost > menu.spend:
            too_short = middle
        else:
            long_enough = middle
    return np.clip(point - long_enough * paces, 0, 1)
