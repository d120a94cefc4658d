"""Is π still right where parts of it are too small for a double?

At the end of a long one-way tail that does no harm. But what lies behind such a stretch may be large again, and its
value then rests on digits that were lost. Below, a node is *known* if its value is above ``SMALLEST_SOLVED``, and
*lost* if it has underflowed.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from fixmax.errors import ConvergenceError
from fixmax.fixation.shared.floats import SMALLEST_SOLVED, UNDERFLOW


def check(law: np.ndarray, walk: sparse.csr_array, leaving: np.ndarray) -> None:
    """Raise unless each entry of ``law`` is right in relative terms, or is truly below ``SMALLEST_SOLVED``.

    That must still hold when the entries are divided by ``leaving``.
    """
    if law.min() * walk.data.min() > UNDERFLOW:
        return
    lost_at_most = UNDERFLOW / leaving[law <= UNDERFLOW]
    stays_tiny = (lost_at_most < SMALLEST_SOLVED * np.sum(law / leaving)).all()
    if not (
        np.isfinite(law).all()
        and stays_tiny
        and _known_nodes_hang_together(law, walk)
        and _lost_nodes_are_left_soon(law, walk)
    ):
        raise ConvergenceError(
            "Parts of this directed graph reach each other so seldom that the chance is too small for a "
            "floating-point number. Study the parts one by one."
        )


def _known_nodes_hang_together(law: np.ndarray, walk: sparse.csr_array) -> bool:
    """Tell whether all known nodes reach each other along arcs whose flow has not underflowed."""
    has_flow = sparse.csr_array(walk.multiply(law[:, None])) > UNDERFLOW
    _, component = csgraph.connected_components(has_flow, connection="strong")
    return len(np.unique(component[law > SMALLEST_SOLVED])) == 1


def _lost_nodes_are_left_soon(law: np.ndarray, walk: sparse.csr_array) -> bool:
    """Tell whether the walk soon leaves the lost nodes. Only a very long stay lets the little inflow add up."""
    lost = np.flatnonzero(law <= UNDERFLOW)
    if not len(lost):
        return True
    system = sparse.csc_matrix(sparse.identity(len(lost)) - walk[lost][:, lost])
    try:
        steps_to_leave = linalg.splu(system).solve(np.ones(len(lost)))
    except RuntimeError:  # singular, as far as doubles can tell
        return False
    # The product should be 1. If it is over a half, the true steps are at most twice those that were found.
    if not (system @ steps_to_leave > 0.5).all():
        return False
    return bool(2 * len(lost) * np.abs(steps_to_leave).max() * UNDERFLOW < SMALLEST_SOLVED)
