"""Seeds from a table of every seed set's exact value. A set's index in the table has a bit for each of its nodes."""

import numpy as np

from fixmax.fixation.methods.exact.subsets import set_index, set_sizes, subset_sums
from fixmax.selection.menu import Menu


def best_set(values: np.ndarray, menu: Menu) -> np.ndarray:
    """Give the best of all choices, without the given nodes."""
    n = len(menu.costs)
    if menu.has_one_price:
        affordable = np.flatnonzero(set_sizes(n) == menu.most_seeds)
    else:
        affordable = np.flatnonzero(subset_sums(menu.costs) <= menu.limit)
    closed_nodes = ~set_index(np.flatnonzero(menu.is_open))
    allowed = affordable[(affordable & closed_nodes) == 0]
    best_index = allowed[first_best(values[allowed | set_index(menu.given)])]
    best = np.flatnonzero((best_index >> np.arange(n)) & 1)
    return menu.take(np.arange(n), start=best)  # where fp is all but 1, rounding may hide the gain of one more


def greedy_set(values: np.ndarray, menu: Menu) -> np.ndarray:
    """Give greedy's nodes, in the order in which it picks them.

    With costs, greedy by gain for cost can be arbitrarily bad. So it is run by plain gain too, and the better stands.
    """
    choices = [_greedy_by(values, menu, np.ones(len(menu.costs)))]
    if not menu.has_one_price:
        choices.append(_greedy_by(values, menu, menu.costs))
    indices = [set_index(menu.with_given(picks)) for picks in choices]
    return choices[first_best(values[indices])]


def _greedy_by(values: np.ndarray, menu: Menu, divisors: np.ndarray) -> np.ndarray:
    """Pick the node with the highest gain over its divisor, until no node fits."""
    chosen = set_index(menu.given)
    picks: list[int] = []
    left = menu.limit
    while True:
        affordable = np.flatnonzero(menu.is_open & (menu.costs <= left)).tolist()
        fitting = [node for node in affordable if not (chosen >> node) & 1]
        if not fitting:
            return np.array(picks, np.int64)
        with_each = [chosen | (1 << node) for node in fitting]
        gains = values[with_each] - values[chosen]
        # Ties are judged relative to the values, so the gains are brought back to that scale.
        scaled_gains = gains * (divisors[fitting].min() / divisors[fitting])
        pick = fitting[first_best(values[chosen] + scaled_gains)]
        picks.append(pick)
        chosen |= 1 << pick
        left -= menu.costs[pick]


def first_best(values: np.ndarray) -> int:
    """Find the first value that is highest up to rounding error, which must not decide between symmetric sets."""
    return int(np.argmax(values >= values.max() - 1e-13 * abs(values.max())))
