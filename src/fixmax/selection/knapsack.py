"""The best choice when each node has a worth of its own, and worths add up, as at r = 1.

scipy's integer programs could do this, but on such data they print to stdout, where they would spoil ``--json``.
"""

import numpy as np

from fixmax.selection.heuristics.centralities import rounded_order, top_nodes
from fixmax.selection.menu import Menu

_DOUBTFUL = 64  # nodes whose combinations are searched: a bit for each in one word
_MOST_COMBINATIONS = 10_000  # that are kept; it then takes some hundredths of a second


def best_by_worth(worths: np.ndarray, menu: Menu) -> tuple[np.ndarray, float]:
    """The nodes, best first, and a bound on the summed worth of any choice."""
    if menu.has_one_price:
        return menu.take(top_nodes(worths, len(worths))), menu.most_worth(worths)
    order = np.flatnonzero(menu.is_open)
    order = order[rounded_order(worths[order] / menu.costs[order])]
    # Nodes far ahead of the first that does not fit are taken, and those far behind it are not.
    fitting = int(np.searchsorted(np.cumsum(menu.costs[order]), menu.limit))
    sure = order[: max(0, min(fitting - _DOUBTFUL // 2, len(order) - _DOUBTFUL))]
    doubtful = order[len(sure) :][:_DOUBTFUL]
    taken, is_proved = _best_combination(worths[doubtful], menu.costs[doubtful], menu.limit - menu.cost_of(sure))
    starts = np.r_[sure, doubtful[taken]], order[[np.argmax(worths[order])]], order[:0]
    best = max((menu.take(order, start) for start in starts), key=lambda nodes: worths[nodes].sum())
    bound = worths[best].sum() if is_proved and len(order) <= _DOUBTFUL else menu.most_worth(worths)
    return best[rounded_order(worths[best])], float(bound)


def _best_combination(worths: np.ndarray, costs: np.ndarray, limit: float) -> tuple[np.ndarray, bool]:
    """Which items to take, and whether that is surely the best. A combination that a cheaper one beats is dropped."""
    spent, gained, bits, is_proved = np.zeros(1), np.zeros(1), np.zeros(1, np.uint64), True
    for item, (worth, cost) in enumerate(zip(worths, costs, strict=True)):
        fits = spent + cost <= limit
        spent, gained = np.r_[spent, spent[fits] + cost], np.r_[gained, gained[fits] + worth]
        bits = np.r_[bits, bits[fits] | np.uint64(1 << item)]
        order = np.lexsort((-gained, spent))
        kept = order[np.r_[True, gained[order][1:] > np.maximum.accumulate(gained[order])[:-1]]]
        if len(kept) > _MOST_COMBINATIONS:
            kept, is_proved = kept[np.linspace(0, len(kept) - 1, _MOST_COMBINATIONS).astype(int)], False
        spent, gained, bits = spent[kept], gained[kept], bits[kept]
    return (bits[-1] >> np.arange(len(worths), dtype=np.uint64) & np.uint64(1)).astype(bool), is_proved
