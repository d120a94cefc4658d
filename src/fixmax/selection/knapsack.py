"""The best choice when each node has a worth of its own, and worths add up, as at r = 1."""

import numpy as np

from fixmax.fixation.floats import PRINTED_ERROR
from fixmax.selection.heuristics.centralities import rounded_order, top_nodes
from fixmax.selection.menu import Menu

_DOUBTFUL, _MOST_BRANCHES = (
    64,
    1000,
)  # nodes that an integer program decides on; it then takes some hundredths of a second


def best_by_worth(worths: np.ndarray, menu: Menu) -> tuple[np.ndarray, float]:
    """The nodes, best first, and a bound on the summed worth of any choice."""
    if menu.has_one_price:
        return menu.take(top_nodes(worths, len(worths))), menu.most_worth(worths)
    from scipy.optimize import LinearConstraint, milp

    order = np.flatnonzero(menu.is_open)
    order = order[rounded_order(worths[order] / menu.costs[order])]
    # Nodes far ahead of the first that does not fit are taken, and those far behind it are not, unless for their worth.
    sure = order[: max(0, int(np.searchsorted(np.cumsum(menu.costs[order]), menu.limit)) - _DOUBTFUL // 2)]
    sure, rest = (order[:0], order) if len(order) <= _DOUBTFUL else (sure, order[len(sure) :])
    doubtful = np.union1d(rest[:_DOUBTFUL], rest[np.argmax(worths[rest])])
    scale, left = (worths[doubtful].max() or 1.0) * PRINTED_ERROR, menu.limit - menu.cost_of(sure)
    # The solver's tolerances are absolute, so worths and costs are scaled up until those do not count.
    fits = LinearConstraint(menu.costs[doubtful] / menu.limit / PRINTED_ERROR, ub=left / menu.limit / PRINTED_ERROR)
    options = {"node_limit": _MOST_BRANCHES, "mip_rel_gap": 0}
    result = milp(
        -worths[doubtful] / scale, constraints=fits, integrality=np.ones(len(doubtful)), bounds=(0, 1), options=options
    )
    choices = [menu.take(order)]
    if result.x is not None:
        choices.append(
            menu.take(
                np.r_[sure, doubtful[result.x > 0.5], order[~np.isin(order, np.r_[sure, doubtful[result.x > 0.5]])]]
            )
        )
    best = max(choices, key=lambda nodes: worths[nodes].sum())
    is_proved = result.status == 0 and len(order) <= _DOUBTFUL
    bound = max(worths[best].sum(), -result.mip_dual_bound * scale) if is_proved else menu.most_worth(worths)
    return best[rounded_order(worths[best])], float(bound)
