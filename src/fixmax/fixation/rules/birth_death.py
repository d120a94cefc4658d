"""The Moran process on a graph: a node that is drawn by fitness replaces a neighbour that is drawn by weight."""

import numpy as np
from scipy import sparse

from fixmax.fixation.rules.pairwise import Pairwise
from fixmax.matrices import column_sums, row_sums, with_entries
from fixmax.network import Network


class BirthDeath(Pairwise):
    name = "birth-death"
    parent_acts = True

    def rates(self, network: Network) -> sparse.csr_array:
        weights = network.in_weights
        return with_entries(weights, weights.data / column_sums(weights)[weights.indices])

    def undirected_law(self, network: Network) -> np.ndarray:
        strengths = row_sums(network.in_weights)
        return strengths.min() / strengths
