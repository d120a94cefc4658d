"""The biased voter model of physics: a node that is drawn by 1/fitness copies a neighbour that is drawn by weight."""

import numpy as np
from scipy import sparse

from fixmax.fixation.rules.pairwise import Pairwise
from fixmax.matrices import row_sums
from fixmax.network import Network


class FitnessAtDeath(Pairwise):
    name = "fitness-at-death"
    parent_acts = False

    def rates(self, network: Network) -> sparse.csr_array:
        return network.transition

    def undirected_law(self, network: Network) -> np.ndarray:
        return row_sums(network.in_weights)
