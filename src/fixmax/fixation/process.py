"""What is asked: a network at a bias. How hard to work on it is an ``Effort``.

This is where the update rule lives: a node copies an in-neighbour that is drawn by weight times fitness.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from fixmax.fixation.exact.subsets import membership, subset_sums
from fixmax.fixation.neutral import neutral_law
from fixmax.network import Network
from fixmax.runtime.draws import Neighbours, coin_threshold

Derived = TypeVar("Derived")
_neighbours: WeakKeyDictionary[Network, Neighbours] = WeakKeyDictionary()  # shared by all biases


class Rule(NamedTuple):
    """The update rule as the kernels take it, from the side of the fitter type.

    A node draws one parent, and then more for as long as a coin says so. It becomes of the fitter type if any is.
    """

    graph: Neighbours
    advantage: float  # r, or 1/r below 1
    draw_again: np.uint64  # a random word is below this with chance 1 - 1/advantage


@dataclass(frozen=True, eq=False)
class Process:
    """It owns whatever is derived from the two, and computes each such thing once."""

    network: Network
    r: float
    _derived: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    @property
    def n(self) -> int:
        return self.network.n

    @property
    def neutral(self) -> np.ndarray:
        """π: each node's fixation probability as the only mutant at r = 1."""
        return neutral_law(self.network)

    @cached_property
    def rule(self) -> Rule:
        if self.network not in _neighbours:
            _neighbours[self.network] = Neighbours.of(self.network)
        advantage = float(max(self.r, 1 / self.r))
        return Rule(_neighbours[self.network], advantage, coin_threshold(1 - 1 / advantage))

    def at(self, r: float) -> Process:
        return self if r == self.r else Process(self.network, r)

    def once(self, key: Hashable, derive: Callable[[], Derived]) -> Derived:
        """Keep a pilot, a table or the like for all who ask under this key."""
        if key not in self._derived:
            self._derived[key] = derive()
        return self._derived[key]

    def fitter_nodes(self, seeds: np.ndarray) -> np.ndarray:
        """Who starts as the fitter type: the seeds, or below r = 1 all the others."""
        fitter = np.full(self.n, self.r < 1)
        fitter[seeds] = self.r >= 1
        return fitter

    def flip_chances(self) -> np.ndarray:
        """For each configuration and node, the chance that the node changes type when it is updated."""
        mutant = subset_sums(self.network.transition.toarray()).T
        resident = mutant[::-1]
        return np.where(membership(self.n), resident, self.r * mutant) / (self.r * mutant + resident)
