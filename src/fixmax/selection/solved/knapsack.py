"""The best choice when each node has a worth of its own, and worths add up, as at r = 1: the knapsack problem.

scipy's integer programs could do this, but on such data they print to stdout, where they would spoil ``--json``.
"""

import numpy as np

from fixmax.selection.heuristics.centralities import rounded_order, top_nodes
from fixmax.selection.menu import Menu

_BORDERLINE = 64  # nodes whose combinations are searched: a bit for each in one word
_MOST_COMBINATIONS = 10_000  # that are kept; it then takes some hundredths of a second


def best_by_worth(worths: np.ndarray, menu: Menu) -> tuple[np.ndarray, float]:
    """Give the choice with the highest summed worth, best node first, and a bound on that sum for any choice."""
    if menu.has_one_price:
        return menu.take(top_nodes(worths, len(worths))), menu.most_worth(worths)
    open_nodes = np.flatnonzero(menu.is_open)
    order = open_nodes[rounded_order(worths[open_nodes] / menu.costs[open_nodes])]

    # Nodes far ahead of the first that does not fit are taken, and those far behind it are not.
    fitting = int(np.searchsorted(np.cumsum(menu.costs[order]), menu.limit))
    sure_count = max(0, min(fitting - _BORDERLINE // 2, len(order) - _BORDERLINE))
    sure = order[:sure_count]
    borderline = order[sure_count : sure_count + _BORDERLINE]
    left = menu.limit - menu.cost_of(sure)
    is_taken, is_proved = _best_combination(worths[borderline], menu.costs[borderline], left)

    # That search may have been partial, so two simple choices compete with it.
    by_search = menu.take(order, start=np.r_[sure, borderline[is_taken]])
    worthiest_first = menu.take(order, start=order[[np.argmax(worths[order])]])
    in_order = menu.take(order)
    best = max(by_search, worthiest_first, in_order, key=lambda nodes: worths[nodes].sum())
    is_optimal = is_proved and len(order) <= _BORDERLINE
    bound = worths[best].sum() if is_optimal else menu.most_worth(worths)
    return best[rounded_order(worths[best])], float(bound)


def _best_combination(worths: np.ndarray, costs: np.ndarray, limit: float) -> tuple[np.ndarray, bool]:
    """Tell for each item whether to take it, and whether that combination is surely the best."""
    # An entry for each combination of the items so far: its cost, its worth, and a bit for each of its items.
    spent = np.zeros(1)
    gained = np.zeros(1)
    bits = np.zeros(1, np.uint64)
    is_proved = True
    for item, (worth, cost) in enumerate(zip(worths, costs, strict=True)):
        fits = spent + cost <= limit
        spent = np.r_[spent, spent[fits] + cost]
        gained = np.r_[gained, gained[fits] + worth]
        bits = np.r_[bits, bits[fits] | np.uint64(1 << item)]
        # Keep only the combinations that are worth more than every cheaper one.
        cheapest_first = np.lexsort((-gained, spent))
        in_order = gained[cheapest_first]
        beats_the_cheaper = np.r_[True, in_order[1:] > np.maximum.accumulate(in_order)[:-1]]
        kept = cheapest_first[beats_the_cheaper]
        if len(kept) > _MOST_COMBINATIONS:
            kept = kept[np.linspace(0, len(kept) - 1, _MOST_COMBINATIONS).astype(int)]
            is_proved = False
        spent = spent[kept]
        gained = gained[kept]
        bits = bits[kept]
    is_taken = (bits[-1] >> np.arange(len(worths), dtype=np.uint64)) & np.uint64(1)
    return is_taken.astype(bool), is_proved
