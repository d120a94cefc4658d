"""Where the sets to cover come from."""

import math
from abc import ABC, abstractmethod

import numpy as np


class SetSource(ABC):
    """A supply of random sets of nodes, in batches. Batches are independent, but the sets within one need not be.

    A subclass must call ``__init__`` and implement ``batch``.

    Parameters
    ----------
    batch_size
        The sets in a full batch. ``pool_policy.batch_size`` gives a number that suits the tolerance and the memory.
    typical_size
        About how many members a set has, for planning memory. A guess that is far too low cuts the first batches short.
    independent_sets
        How many independent sets a full batch is worth, at the least. By default all of its sets are independent.
    is_doubtful
        True if the sets may be too far from their intended distribution to tell good seeds from bad ones.
    """

    has_spare_node = False  # a set may hold the node n, which is in no graph, to say that every choice covers it
    most_batches: float = math.inf  # that are worth their time

    def __init__(
        self, batch_size: int, typical_size: float, independent_sets: float | None = None, is_doubtful: bool = False
    ) -> None:
        self.batch_size = batch_size
        self.typical_size = typical_size
        self.independent_sets = batch_size if independent_sets is None else independent_sets
        self.is_doubtful = is_doubtful

    @abstractmethod
    def batch(self, word: np.uint64, room: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Draw one batch. Give the members of its sets end to end, and each set's size, both as int32.

        The batch must depend only on the random seed ``word``, since several threads draw at once. It ends early
        rather than hold more than ``room`` members, and soon after ``stop[0]`` is set.
        """
