"""The one loop that samples: draw, look at the intervals, decide whether to go on, and say why it stopped.

An interval has two goals. The *firm* one is met whatever it costs. The *wished* one gets only the effort's spare
events beyond that. For fp they are the absolute and the relative tolerance.
"""

import math
from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from fixmax.runtime import progress
from fixmax.runtime.effort import HOPELESS_EVENTS, PILOT_SHARE, Effort

GAP_SHARE = 0.6  # of a gap that more draws cannot close: each side of the interval is then little more than half of it
FEWEST_THAT_SHOW_A_GAP = 5  # draws on which the two bounds differ; fewer may be strays
_MOST_GROWTH = 4  # of the sample in one round, since an early forecast is rough
HEADROOM = 1.03  # beyond the forecast, so that the last round does not end just short
_MOST_AT_ONCE = 2**21  # draws, whose results must fit in memory
_OVERDRAFT = 5  # times the spare events, for a sample that cannot be trusted yet, and so gives hardly any answer


class Intervals(NamedTuple):
    """One entry for each quantity. A value is not a number if nothing was seen, and a high end may be infinite."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray
    gap: Any = 0.0  # the part of the width that more draws would not close
    unit: float = 1.0  # of all these, for values that are too small for a float
    trusted: bool = True

    @classmethod
    def of(cls, *rows: tuple[float, float, float], **more: Any) -> "Intervals":
        value, low, high = np.array(rows, float).T
        return cls(value, low, high, **more)

    @property
    def reach(self) -> np.ndarray:
        """The longer side. An open end is beyond mending, and does not count."""
        above = np.where(np.isinf(self.high), 0, self.high - self.value)
        return np.where(np.isnan(self.value), np.inf, np.maximum(self.value - self.low, above))


class Stop(Enum):
    NARROW = auto()
    OUT_OF_TIME = auto()
    SPARE_SPENT = auto()
    STUCK = auto()  # more draws would not help
    TOO_COSTLY = auto()  # for the allowance; another method will take over


class Sampler(ABC):
    """A new sampler needs ``draw`` and ``intervals``, and must keep ``drawn`` and ``spent`` up to date."""

    noun = "draws"
    first = 32  # draws in the first round: enough for the variance between them to be known to about a quarter
    most: float = math.inf  # draws that are worth making, or that fit in memory
    drawn: float = 0  # that count towards the intervals
    spent: float = 0  # events, in all

    def __init__(self, effort: Effort) -> None:
        self.effort = effort

    @abstractmethod
    def draw(self, count: int) -> None:
        """Add so many draws, or fewer if the time is up."""

    @abstractmethod
    def intervals(self) -> Intervals: ...

    def cost(self) -> float:
        """The events in one draw."""
        return max(1.0, self.spent / max(1, self.drawn))

    def reach_after(self, draws: float) -> np.ndarray:
        """A forecast for a larger sample."""
        return self.intervals().reach * math.sqrt(self.drawn / draws)

    def goals(self, seen: Intervals) -> tuple[Any, Any]:
        """The firm and the wished ones."""
        firm = self.effort.tol / seen.unit if seen.unit else math.inf
        return firm, np.minimum(firm, self.effort.rtol * seen.value) if self.effort.rtol < math.inf else firm

    def cost_of_restart(self, wished: Any) -> float | None:
        """If draws of this kind will not do, the events that a first round of better ones takes."""
        return None

    def restart(self) -> None:
        """Drop the draws, and make better ones from now on."""
        raise NotImplementedError

    def so_far(self) -> object:
        """For the progress bar."""
        return ""

    def obstacle(self) -> str | None:
        """A notice on what in the graph keeps the intervals wide, if something does."""
        return None

    def difficulty(self) -> str:
        """Otherwise, why a narrow interval is costly."""
        return "fp is small"


def sample(sampler: Sampler, allowance: float = math.inf) -> Stop:
    """Go on from what the sampler has. Give up once it is clear that the rest takes more events than the allowance."""
    effort, spent_when_firm = sampler.effort, math.inf
    while True:
        if not sampler.drawn:
            progress.next_round(0, 1, _MOST_GROWTH)
            sampler.draw(sampler.first)
        seen = sampler.intervals()
        firm, wished = sampler.goals(seen)
        is_narrow = seen.trusted and np.all(seen.reach <= wished) and np.isfinite(seen.high).all()
        if effort.time_limit.ended():
            return Stop.NARROW if is_narrow else Stop.OUT_OF_TIME
        firm, attainable = (np.maximum(goal, GAP_SHARE * seen.gap) for goal in (firm, wished))
        if is_firm := seen.trusted and np.all(seen.reach <= firm):
            spent_when_firm = min(spent_when_firm, sampler.spent)
        left, when_spent = _events_left(sampler, seen, attainable, spent_when_firm if is_firm else math.inf)
        if (cost := sampler.cost_of_restart(wished)) is not None:
            if cost < left:
                sampler.restart()
                continue
            if not is_narrow:
                return when_spent if cost < math.inf else Stop.STUCK
        if is_narrow:
            return Stop.NARROW
        if np.all(seen.reach <= attainable) or sampler.drawn >= sampler.most:
            return Stop.STUCK
        if left < sampler.cost():
            return when_spent
        needed = min(draws_needed(sampler, attainable if is_firm else firm), sampler.most)
        more = min(needed - sampler.drawn, left / sampler.cost())
        is_clear = np.all(seen.low > seen.value / 2) or sampler.spent > PILOT_SHARE**2 * allowance
        if more * sampler.cost() > allowance and is_clear:
            return Stop.TOO_COSTLY
        count = max(1, math.ceil(min(more, (_MOST_GROWTH - 1) * sampler.drawn, _MOST_AT_ONCE)))
        progress.next_round(sampler.drawn, count, sampler.drawn + min(more, _MOST_GROWTH * count), sampler.so_far())
        sampler.draw(count)


def draws_needed(sampler: Sampler, goals: Any) -> float:
    """In all, by the sampler's forecast. Infinite if no sample that could be drawn will do."""
    too_few, enough = max(1.0, sampler.drawn), math.inf
    while enough > HEADROOM * too_few and too_few < HOPELESS_EVENTS:
        trial = min(_MOST_GROWTH * too_few, math.sqrt(too_few * enough))
        too_few, enough = (too_few, trial) if np.all(sampler.reach_after(trial) <= goals) else (trial, enough)
    return HEADROOM * enough


def _events_left(sampler: Sampler, seen: Intervals, goals: Any, spent_when_firm: float) -> tuple[float, Stop]:
    """And the reason for stopping once they are gone."""
    spare, start = sampler.effort.spare_events, spent_when_firm
    if not seen.trusted:
        spare, start = _OVERDRAFT * spare, 0
    has_shown_nothing = not (seen.trusted and np.all((goals > 0) | (seen.reach <= goals)))
    if has_shown_nothing and spare > HOPELESS_EVENTS:
        return start + HOPELESS_EVENTS - sampler.spent, Stop.STUCK
    return start + spare - sampler.spent, Stop.SPARE_SPENT


def notice(sampler: Sampler, stop: Stop) -> str | None:
    """Why the intervals are wider than was asked."""
    if stop is Stop.NARROW:
        return None
    effort, draws = sampler.effort, f"{sampler.drawn:,.0f} {sampler.noun}"
    if stop is Stop.OUT_OF_TIME:
        return f"{effort.time_limit.ended()} after {draws}, so the interval is wider than was asked."
    if obstacle := sampler.obstacle():
        return obstacle
    goal = f"pin it down to {100 * effort.rtol:g}% of its size" if effort.rtol < math.inf else "pin it down"
    if stop is Stop.SPARE_SPENT:
        return f"{sampler.difficulty()}, and a few more seconds did not {goal}. To go on until it is, give --rtol."
    return f"{sampler.difficulty()}, and this method cannot {goal}. It gave up after {draws}."
