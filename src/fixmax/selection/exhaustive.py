"""Seed sets from a table of exact values."""

import numpy as np

from fixmax.fixation.exact.subsets import set_index, set_sizes, subset_sums
from fixmax.selection.menu import Menu


def best_set(values: np.ndarray, menu: Menu) -> np.ndarray:
    """The best of all choices, without the given nodes."""
    n, given = len(menu.costs), set_index(menu.given)
    if menu.has_one_price:
        sets = np.flatnonzero(set_sizes(n) == menu.most_seeds)
    else:
        sets = np.flatnonzero(subset_sums(menu.costs) <= menu.limit)
    sets = sets[sets & ~set_index(np.flatnonzero(menu.is_open)) == 0]
    best = np.flatnonzero(sets[_first_best(values[sets | given])] >> np.arange(n) & 1)
    return menu.take(np.arange(n), best)  # where fp is all but 1, rounding may hide the gain of one more


def greedy_set(values: np.ndarray, menu: Menu) -> np.ndarray:
    """The nodes in the order in which greedy picks them.

    With costs, greedy by gain for cost can be arbitrarily bad. So it is run by plain gain too, and the better stands.
    """
    runs = [_greedy_by(values, menu, np.ones(len(menu.costs)))]
    if not menu.has_one_price:
        runs.append(_greedy_by(values, menu, menu.costs))
    return runs[_first_best(values[[set_index(menu.with_given(picks)) for picks in runs]])]


def _greedy_by(values: np.ndarray, menu: Menu, divisors: np.ndarray) -> np.ndarray:
    chosen, picks, left = set_index(menu.given), [], menu.limit
    while free := [
        node for node in np.flatnonzero(menu.is_open & (menu.costs <= left)).tolist() if not chosen >> node & 1
    ]:
        gains = (values[[chosen | 1 << node for node in free]] - values[chosen]) * (
            divisors[free].min() / divisors[free]
        )
        picks.append(free[_first_best(values[chosen] + gains)])
        chosen, left = chosen | 1 << picks[-1], left - menu.costs[picks[-1]]
    return np.array(picks, np.int64)


def _first_best(values: np.ndarray) -> int:
    """Rounding error must not decide between sets that are equal by symmetry."""
    return int(np.argmax(values >= values.max() - 1e-13 * abs(values.max())))
