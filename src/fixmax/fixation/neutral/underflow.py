"""Is π still right where parts of it are too small for a double?

At the end of a long one-way tail that does no harm. But what lies behind such a stretch may be large again, and its
value then rests on digits that were lost.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from fixmax.errors import ConvergenceError
from fixmax.fixation.floats import SMALLEST_SOLVED, UNDERFLOW


def check(law: np.ndarray, walk: sparse.csr_array, leaving: np.ndarray) -> None:
    """Raise unless each entry of ``law`` is right in relative terms, or is truly below ``SMALLEST_SOLVED``.

    That must still hold when the entries are divided by ``leaving``.
    """
    if law.min() * walk.data.min() > UNDERFLOW:
        return
    stays_tiny = (UNDERFLOW / leaving[law <= UNDERFLOW] < SMALLEST_SOLVED * np.sum(law / leaving)).all()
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
    flows = sparse.csr_array(walk.multiply(law[:, None])) > UNDERFLOW
    component = csgraph.connected_components(flows, connection="strong")[1]
    return len(np.unique(component[law > SMALLEST_SOLVED])) == 1


def _lost_nodes_are_left_soon(law: np.ndarray, walk: sparse.csr_array) -> bool:
    """The little that flows into them can add up only if the walk stays there for very long."""
    lost = np.flatnonzero(law <= UNDERFLOW)
    if not len(lost):
        return True
    leaving = sparse.csc_matrix(sparse.identity(len(lost)) - walk[lost][:, lost])
    try:
        steps = linalg.splu(leaving).solve(np.ones(len(lost)))
    except RuntimeError:  # singular, as far as doubles can tell
        return False
    return bool((leaving @ steps > 0.5).all() and 2 * len(lost) * np.abs(steps).max() * UNDERFLOW < SMALLEST_SOLVED)
