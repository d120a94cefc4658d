"""What may be chosen: who is seeded already, who else may be, what each costs, and how much there is to spend."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fixmax.fixation.floats import STRICT_ERROR


@dataclass(frozen=True, eq=False)
class Menu:
    """With no costs, each node costs 1, and the amount to spend is the number of seeds."""

    spend: float
    is_candidate: np.ndarray  # false for a given node
    costs: np.ndarray
    given: np.ndarray  # in the user's order

    @classmethod
    def plain(cls, n: int, k: int) -> Menu:
        """Any k nodes."""
        return cls(k, np.ones(n, bool), np.ones(n), np.empty(0, np.int64))

    @cached_property
    def limit(self) -> float:
        """Costs of 0.1 and 0.2 fit into 0.3, whatever the rounding."""
        return self.spend * (1 + STRICT_ERROR)

    @cached_property
    def is_open(self) -> np.ndarray:
        """For each node: is it a candidate that can be afforded?"""
        return self.is_candidate & (self.costs <= self.limit)

    @cached_property
    def has_one_price(self) -> bool:
        return len(np.unique(self.costs[self.is_open])) <= 1

    @cached_property
    def most_seeds(self) -> int:
        """That can be chosen."""
        return int(np.searchsorted(np.cumsum(np.sort(self.costs[self.is_open])), self.limit, side="right"))

    @property
    def leaves_no_choice(self) -> bool:
        return self.most_seeds == np.count_nonzero(self.is_open)

    def with_free_nodes_given(self) -> Menu:
        """One more seed never hurts, so a node that costs nothing is always taken."""
        free = self.is_candidate & (self.costs == 0)
        return replace(self, is_candidate=self.is_candidate & ~free, given=np.r_[self.given, np.flatnonzero(free)])

    def cost_of(self, nodes: np.ndarray) -> float:
        return float(self.costs[nodes].sum())

    def with_given(self, chosen: np.ndarray) -> np.ndarray:
        return np.r_[self.given, chosen].astype(np.int64)

    def open_among(self, nodes: np.ndarray) -> np.ndarray:
        return nodes[self.is_open[nodes]]

    def take(self, order: np.ndarray, start: np.ndarray | None = None) -> np.ndarray:
        """Go down a ranking, and take each node that still fits, after those in ``start``."""
        taken = np.empty(0, np.int64) if start is None else start
        order = self.open_among(order[~np.isin(order, taken)])
        while len(order := order[self.costs[order] <= (left := self.limit - self.cost_of(taken))]):
            fitting = int(np.searchsorted(np.cumsum(self.costs[order]), left, side="right"))
            taken, order = np.r_[taken, order[:fitting]], order[fitting:]
        return taken

    def most_worth(self, worths: np.ndarray) -> float:
        """A bound on the summed worth of any choice: the best one if fractions of nodes could be bought."""
        worths, costs = worths[self.is_open], self.costs[self.is_open]
        if 0 < (count := self.most_seeds) < len(worths) - 1:  # only the best for their cost can play a part
            best = np.argpartition(-worths / costs, count)[: count + 1]
            worths, costs = worths[best], costs[best]
        order = np.argsort(-worths / costs, kind="stable")
        spend = self.most_seeds * costs[0] if self.has_one_price and len(costs) else self.limit
        return float(np.interp(spend, np.r_[0, np.cumsum(costs[order])], np.r_[0, np.cumsum(worths[order])]))
