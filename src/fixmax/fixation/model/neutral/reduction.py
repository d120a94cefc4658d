"""π of a large sparse graph by bypassing its nodes, with no subtraction, so that near-traps cost no digits.

To bypass a node is to replace each path through it by a direct arc. The nodes that are left keep their ratios in π.
Nodes with few arcs go first, many at a time. The *core* that remains is dense, and goes in blocks. Then the nodes
come back in reverse order, each with the weight that flows into it.
"""

import numpy as np
from scipy import sparse

from fixmax.fixation.model.neutral.work import Work
from fixmax.fixation.shared.sojourns import sojourn_times
from fixmax.matrices import of_each_copier

_CHEAP_SHARE = 0.5  # of the nodes may go in one round; the others would add too many arcs
_ARC_COST = 600  # a round takes as long for each arc as this many multiplications in a matrix product
_MOST_ADDED_ARCS = 10**7  # a round then takes a second, and the graph is evidently filling up
_BLOCK = 256  # nodes; enough for matrix products to reach their full speed


class Reduction:
    """A graph whose nodes are being bypassed. Call ``shrink``, and then ``law``.

    ``heavy_node`` is never bypassed and has weight 1, so that no other node's weight overflows.
    """

    def __init__(self, walk: sparse.csr_array, heavy_node: int) -> None:
        self._rates = _without_loops(walk)  # among the nodes that are left
        self._heavy = heavy_node  # its place among them
        # For each round: who went, and the weight that each of them gets from each node that stayed.
        self._rounds: list[tuple[np.ndarray, sparse.csr_array]] = []

    @property
    def core_size(self) -> int:
        return self._rates.shape[0]

    def shrink(self) -> Work[None]:
        """Bypass cheap nodes for as long as that is faster than leaving them in the core."""
        most_arcs = self._rates.nnz + _MOST_ADDED_ARCS
        rng = np.random.default_rng(0)
        while self.core_size > _BLOCK and self._rates.nnz <= most_arcs:
            going = self._cheap_and_apart(rng)
            saved_in_core = int(going.sum()) * self.core_size**2
            if saved_in_core <= _ARC_COST * self._rates.nnz:
                return
            self._bypass(going)
            yield

    def law(self) -> Work[np.ndarray]:
        """Solve the core, bring the other nodes back, and give the stationary law up to a factor.

        It is not finite if the graph has parts that are beyond a double's range apart.
        """
        heavy_first = np.argsort(np.arange(self.core_size) != self._heavy, kind="stable")
        reordered_law = yield from _law_by_blocks(self._rates[heavy_first][:, heavy_first].toarray())
        law = reordered_law[np.argsort(heavy_first)]
        for gone, inflows in reversed(self._rounds):
            of_those_that_stayed = law
            law = np.empty(len(gone))
            law[~gone] = of_those_that_stayed
            law[gone] = inflows.T @ of_those_that_stayed
        return law

    def _cheap_and_apart(self, rng: np.random.Generator) -> np.ndarray:
        """Mark the nodes that add fewer arcs than any neighbour would. No two are joined, so all can go at once."""
        size = self.core_size
        arcs = self._rates.tocoo()
        new_arcs = np.diff(self._rates.indptr) * np.bincount(arcs.col, minlength=size).astype(float)
        new_arcs[self._heavy] = np.inf
        # Ties are broken at random: in their own order, only one node of a ring would go.
        rank = np.argsort(np.lexsort((rng.random(size), new_arcs)))
        going = rank < _CHEAP_SHARE * size
        costlier_ends = np.where(rank[arcs.row] > rank[arcs.col], arcs.row, arcs.col)
        going[costlier_ends] = False
        return going

    def _bypass(self, going: np.ndarray) -> None:
        """Bypass the marked nodes, no two of which may be joined."""
        gone = np.flatnonzero(going)
        staying = np.flatnonzero(~going)
        exits = self._rates[gone][:, staying]
        others = self._rates[staying]
        inflows = others[:, gone]
        with np.errstate(all="ignore"):
            leaving = exits @ np.ones(len(staying))
            inflows.data /= leaving[inflows.indices]
        self._rates = _without_loops(others[:, staying] + inflows @ exits)
        self._heavy = int(np.searchsorted(staying, self._heavy))
        self._rounds.append((going, inflows))


def _law_by_blocks(rates: np.ndarray) -> Work[np.ndarray]:
    """Give the stationary law of a full matrix, with weight 1 on state 0."""
    blocks = [slice(start, start + _BLOCK) for start in range(1, len(rates), _BLOCK)]
    # Bypass the blocks from the last to the first. Each one's columns are overwritten by its inflows.
    for block in reversed(blocks):
        exits = rates[block, : block.start]
        with np.errstate(all="ignore"):
            times = sojourn_times(rates[block, block], exits.sum(axis=1))
        for start in range(0, block.start, _BLOCK):
            rows = slice(start, min(start + _BLOCK, block.start))
            with np.errstate(all="ignore"):
                inflows = rates[rows, block] @ times
                rates[rows, block] = inflows
                rates[rows, : block.start] += inflows @ exits
            yield
    # Bring them back from the first to the last.
    law = np.ones(len(rates))
    with np.errstate(all="ignore"):
        for block in blocks:
            law[block] = law[: block.start] @ rates[: block.start, block]
    return law


def _without_loops(rates: sparse.csr_array) -> sparse.csr_array:
    """Give a copy with no arc from a node to itself. Such an arc has no effect on the law."""
    rates = sparse.csr_array(rates, copy=True)
    rates.data[rates.indices == of_each_copier(rates, np.arange(rates.shape[0]))] = 0
    rates.eliminate_zeros()
    return rates
