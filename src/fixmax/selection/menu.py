"""What may be chosen: who is seeded already, who else may be, what each costs, and how much there is to spend."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fixmax.fixation.shared.floats import STRICT_ERROR


@dataclass(frozen=True, eq=False)
class Menu:
    """The allowed choices of seeds. With no costs, each node costs 1, and the budget is the number of seeds."""

    spend: float  # the budget
    is_candidate: np.ndarray  # false for a given node
    costs: np.ndarray
    given: np.ndarray  # in the user's order

    @classmethod
    def plain(cls, n: int, k: int) -> Menu:
        """Make the menu that allows any k of n nodes."""
        return cls(k, np.ones(n, bool), np.ones(n), np.empty(0, np.int64))

    @cached_property
    def limit(self) -> float:
        """The budget with room for rounding error, so that costs of 0.1 and 0.2 fit into 0.3."""
        return self.spend * (1 + STRICT_ERROR)

    @cached_property
    def is_open(self) -> np.ndarray:
        """For each node: is it a candidate that can be afforded?"""
        return self.is_candidate & (self.costs <= self.limit)

    @cached_property
    def has_one_price(self) -> bool:
        """True if all open nodes cost the same, so that only their number matters."""
        return len(np.unique(self.costs[self.is_open])) <= 1

    @cached_property
    def most_seeds(self) -> int:
        """The largest number of nodes that the budget buys."""
        cheapest_first = np.sort(self.costs[self.is_open])
        return int(np.searchsorted(np.cumsum(cheapest_first), self.limit, side="right"))

    @property
    def leaves_no_choice(self) -> bool:
        """True if the budget buys every open node."""
        return self.most_seeds == np.count_nonzero(self.is_open)

    def with_free_nodes_given(self) -> Menu:
        """Count the candidates that cost nothing as given, since one more seed never hurts."""
        free = self.is_candidate & (self.costs == 0)
        if not free.any():
            return self  # samples are kept for as long as the menu is the same object
        return replace(self, is_candidate=self.is_candidate & ~free, given=np.r_[self.given, np.flatnonzero(free)])

    def with_a_spare_node_given(self) -> Menu:
        """Add one node after all others, which every choice has."""
        spare = len(self.costs)
        return Menu(self.spend, np.r_[self.is_candidate, False], np.r_[self.costs, 1.0], np.r_[self.given, spare])

    def cost_of(self, nodes: np.ndarray) -> float:
        return float(self.costs[nodes].sum())

    def with_given(self, chosen: np.ndarray) -> np.ndarray:
        """Give the whole seed set: the given nodes, and then the chosen ones."""
        return np.r_[self.given, chosen].astype(np.int64)

    def open_among(self, nodes: np.ndarray) -> np.ndarray:
        """Keep the open ones of these nodes, in their order."""
        return nodes[self.is_open[nodes]]

    def take(self, order: np.ndarray, start: np.ndarray | None = None) -> np.ndarray:
        """Go down a ranking, and take each node that still fits, after those in ``start``."""
        taken = np.empty(0, np.int64) if start is None else start
        order = self.open_among(order[~np.isin(order, taken)])
        while True:
            left = self.limit - self.cost_of(taken)
            order = order[self.costs[order] <= left]
            if not len(order):
                return taken
            # Take all the nodes up to the first that does not fit. A cheaper one after it still may.
            fitting = int(np.searchsorted(np.cumsum(self.costs[order]), left, side="right"))
            taken = np.r_[taken, order[:fitting]]
            order = order[fitting:]

    def most_worth(self, worths: np.ndarray) -> float:
        """Bound the summed worth of any choice by the best that could be had if fractions of nodes were for sale."""
        worths = worths[self.is_open]
        costs = self.costs[self.is_open]
        count = self.most_seeds
        if 0 < count < len(worths) - 1:  # only the best for their cost can play a part
            best = np.argpartition(-worths / costs, count)[: count + 1]
            worths = worths[best]
            costs = costs[best]
        order = np.argsort(-worths / costs, kind="stable")
        budget = count * costs[0] if self.has_one_price and len(costs) else self.limit
        cost_so_far = np.r_[0, np.cumsum(costs[order])]
        worth_so_far = np.r_[0, np.cumsum(worths[order])]
        return float(np.interp(budget, cost_so_far, worth_so_far))
