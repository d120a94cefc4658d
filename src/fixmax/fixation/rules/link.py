"""Link dynamics: an edge that is drawn by its weight times its source's fitness fires."""

import numpy as np
from scipy import sparse

from fixmax.fixation.rules.pairwise import Pairwise
from fixmax.matrices import with_entries
from fixmax.network import Network


class Link(Pairwise):
    name = "link"
    parent_acts = True

    def rates(self, network: Network) -> sparse.csr_array:
        weights = network.in_weights
        return with_entries(weights, weights.data / weights.data.max())  # or a rate times a bias could overflow

    def undirected_law(self, network: Network) -> np.ndarray:
        return np.ones(network.n)
