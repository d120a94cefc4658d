"""Seeds as the kernels of local runs and of flips take them."""

import numpy as np

from fixmax.fixation.model.starts import RandomSeeds, Seeds

ANY_NODE = -1  # as a seed: a random node that is not a seed yet


def seeds_for_a_kernel(seeds: Seeds) -> tuple[np.ndarray, np.ndarray]:
    """Give the nodes, and the running sums of a random seed's chances. Those are empty if it is uniform, or given."""
    if isinstance(seeds, RandomSeeds):
        return np.full(seeds.k, ANY_NODE, np.int64), seeds.running_sums()
    return seeds.astype(np.int64), np.empty(0)
