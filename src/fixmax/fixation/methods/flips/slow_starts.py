"""Finds the starts from which the process may take longest, so that trial runs can show how long that is.

A run is slow while two parts of the graph hold different types, and hardly act on each other. Such parts show when the
weakest edges are left out. The graph then falls into strongly connected *components*, and a *root* is one that no edge
enters: it keeps its type until a weak edge acts.
"""

import bisect
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fixmax.fixation.model.process import Process, kept
from fixmax.matrices import with_entries


class _Parts(NamedTuple):
    """The components of a graph."""

    components: int
    of_node: np.ndarray
    roots: np.ndarray  # from the smallest to the largest


@kept
def slow_starts(process: Process) -> list[np.ndarray]:
    """Give a few distinct seed sets, none of them empty or full. Each part comes as the mutants and as the rest."""
    rates = process.drift.rates
    thresholds = np.unique(rates.data)

    # Half of the graph, in one piece. That is the slow start on a ring or a lattice, where no edge is weak.
    nearest_first = csgraph.breadth_first_order(rates.copy(), 0, return_predecessors=False)
    places = np.full(rates.shape[0], rates.shape[0])
    places[nearest_first] = np.arange(len(nearest_first))
    is_in_half = np.zeros(process.n, bool)
    is_in_half[np.argsort(process.demes.to_nodes(places), kind="stable")[: process.n // 2]] = True
    parts = [is_in_half]

    # The root of a graph that is not strongly connected. All the rest must change to its type.
    if not process.drift.connectivity.is_strong:
        parts.append(process.drift.connectivity.only_root())

    # Each type on the nodes where it is the fitter. The two may hold out against each other with no weak edge.
    if process.sides.favours_each_somewhere:
        parts.append(process.r > 1)

    # The roots, where the graph first falls apart and where it first has two of them.
    def components(threshold: float) -> int:
        return _parts_above(rates, threshold).components

    def roots(threshold: float) -> int:
        return len(_parts_above(rates, threshold).roots)

    for count in (components, roots) if rates.shape[0] > 1 else ():
        first_with_two = bisect.bisect_left(thresholds, 2, key=count)
        found = _parts_above(rates, thresholds[first_with_two])
        of_node = process.demes.to_nodes(found.of_node)
        parts += [of_node == found.roots[0], of_node == found.roots[-1]]

    both_ways = [*parts, *map(np.logical_not, parts)]
    distinct = {is_seed.tobytes(): is_seed for is_seed in both_ways}
    return [np.flatnonzero(is_seed) for is_seed in distinct.values()]


def _parts_above(rates: sparse.csr_array, threshold: float) -> _Parts:
    """Find the components of the graph of those edges whose rate is above the threshold."""
    strong = with_entries(rates, rates.data > threshold).copy()
    strong.eliminate_zeros()
    count, of_node = csgraph.connected_components(strong, connection="strong")
    copiers, parents = strong.nonzero()
    entered = of_node[copiers][of_node[copiers] != of_node[parents]]
    roots = np.setdiff1d(np.arange(count), entered)
    sizes = np.bincount(of_node)
    return _Parts(count, of_node, roots[np.argsort(sizes[roots], kind="stable")])
