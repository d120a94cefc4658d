"""The question of the spread and its answer, and the intervals of a sampled one."""

import math
import operator
from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import Share, margin
from fixmax.fixation.shared.sampling import Sampler, Seen, Stop, TooCostly, notice, sample
from fixmax.runtime.effort import Effort


class Outlook(NamedTuple):
    """Some seeds, and the times at which their share is wanted. All outlooks of one call have the same horizons."""

    seeds: Seeds
    horizons: tuple[float, ...]


class Curve(NamedTuple):
    """The shares of one outlook, by horizon."""

    shares: list[Share]

    @property
    def notice(self) -> str | None:
        return next((share.notice for share in self.shares if share.notice), None)


class Totals(NamedTuple):
    """The sums of some draws' values, by outlook and horizon, and the work that they took."""

    draws: int
    values: np.ndarray
    squares: np.ndarray
    largest: float  # of all the values
    events: float
    gaps: Any = 0.0  # summed: the range that an undecided draw leaves open, of which its value is the middle

    @classmethod
    def of(cls, values: np.ndarray, events: float, gaps: Any = 0.0) -> "Totals":
        """Add up values that are indexed by outlook, draw and horizon."""
        squares = np.square(values).sum(axis=1)
        return cls(values.shape[1], values.sum(axis=1), squares, values.max(initial=0), events, gaps)

    def plus(self, other: "Totals") -> "Totals":
        return Totals(*map(operator.add, self, other))._replace(largest=max(self.largest, other.largest))


def goals_for(shares: np.ndarray, n: int, effort: Effort) -> tuple[Any, Any]:
    """Give the firm and the wished goals. The relative tolerance is firm down to a share of one node."""
    return effort.goal(np.maximum(shares, 1 / n)), effort.goal(shares)


class CurveSampler(Sampler):
    """A draw gives a value from 0 to 1 for each outlook and horizon, whose mean is the share.

    A subclass must set ``method``, and implement ``run``. It may lower ``room_above``.
    """

    first = 64
    method: str

    def __init__(
        self, process: Process, shape: tuple[int, int], events_in_a_draw: float, effort: Effort, error: float = 0.0
    ) -> None:
        """``shape`` counts the outlooks and the horizons, and ``error`` is one that all draws share."""
        super().__init__(effort)
        self.process = process
        self.first_cost = events_in_a_draw
        self.error = error
        self.gaps: Any = 0.0
        self.values = np.zeros(shape)
        self.squares = np.zeros_like(self.values)
        self.largest = 0.0

    @abstractmethod
    def run(self, count: int, effort: Effort) -> list[Totals]:
        """Make so many draws, in batches."""

    def room_above(self, means: np.ndarray) -> np.ndarray:
        """Give how far above the mean a kind of draw may lie that is too rare to have been seen."""
        return 1 - means

    def curves(self, allowance: float = math.inf) -> list[Curve]:
        """Sample, and give a curve for each outlook. Raise TooCostly if that would pass the allowance, in events."""
        stop = sample(self, allowance)
        if stop is Stop.TOO_COSTLY:
            raise TooCostly
        why_wide = notice(self, stop)
        seen = self.intervals()
        _, wished = self.goals(seen)
        values = seen.value if self.drawn > 1 else np.full_like(seen.value, np.nan)
        rows = zip(values.tolist(), seen.low.tolist(), seen.high.tolist(), seen.reach > wished, strict=True)
        shares = [Share(value, low, high, self.method, why_wide if wide else None) for value, low, high, wide in rows]
        shares = [share.if_supported(gap) for share, gap in zip(shares, np.resize(seen.gap, len(shares)), strict=True)]
        horizons = self.values.shape[1]
        return [Curve(shares[start : start + horizons]) for start in range(0, len(shares), horizons)]

    def draw(self, count: int) -> None:
        for totals in self.run(count, self.effort.child(self.drawn)):
            self.drawn += totals.draws
            self.values += totals.values
            self.squares += totals.squares
            self.largest = max(self.largest, totals.largest)
            self.spent += totals.events
            self.gaps = self.gaps + totals.gaps

    def cost(self) -> float:
        return super().cost() if self.drawn else self.first_cost

    def intervals(self) -> Seen:
        return self._intervals_after(self.drawn)

    def reach_after(self, draws: float) -> np.ndarray:
        return self._intervals_after(draws).reach

    def goals(self, seen: Seen) -> tuple[Any, Any]:
        return goals_for(seen.value, self.process.n, self.effort)

    def obstacle(self) -> str | None:
        if np.any(self.gaps):
            return "The long run is so long here that some samples did not reach it. The interval is valid but wide."
        return None

    def difficulty(self) -> str:
        return "The share is less than one node"

    def _intervals_after(self, draws: float) -> Seen:
        """Give the intervals that so many draws would have, with the means and spreads seen so far."""
        size = self.values.size
        if self.drawn < 2:
            return Seen(np.full(size, 0.5), np.zeros(size), np.ones(size))
        means = self.values.ravel() / self.drawn
        variances = np.maximum(0, self.squares.ravel() - self.drawn * means**2) / (self.drawn - 1)
        spreads = np.sqrt(variances)
        gap = self.gaps / self.drawn + 2 * self.error
        low = means - gap / 2 - margin(spreads, means, draws, draws)
        high = means + gap / 2 + margin(spreads, self.room_above(means), draws, draws)
        return Seen(means, np.maximum(low, 0), np.minimum(high, 1), gap)
