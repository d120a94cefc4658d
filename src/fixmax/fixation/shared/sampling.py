"""The one loop that samples: draw, look at the 95% intervals, decide whether to go on, and say why it stopped.

A method supplies a ``Sampler``, which knows how to draw. ``sample`` decides how much. Three ideas recur:

- Work is counted in *events*, and not in seconds. An event is one update of the cheapest simulation, and each sampler
  converts its own steps into that unit. So the same random seed gives the same result on any machine, unless the
  user's time limit ends the work.
- The *reach* of an interval is its longer side: the distance from the value to the farther end.
- A *goal* is the largest reach that is allowed. There are two. Work towards the *firm* goal is not rationed, as long as
  the sample can be trusted. The *wished* goal is narrower, and gets only the effort's *spare events* beyond that.

For a fixation probability (fp) the firm goal is ``effort.tol``, and the wished one is ``effort.rtol`` times the value.
By default ``rtol`` is finite, and the spare events last a few seconds. A user who gives --rtol makes them unlimited.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.shared.intervals import Estimate, Interval
from fixmax.runtime import progress
from fixmax.runtime.effort import HOPELESS_EVENTS, PILOT_SHARE, Effort

# An interval cannot reach less than half of a gap that it must span. So a goal is widened to a little more than that.
GAP_SHARE = 0.6
FEWEST_THAT_SHOW_A_GAP = 5  # draws on which the two bounds differ; fewer may be strays
HEADROOM = 1.03  # times the forecast number of draws, so that the last round does not end just short
_MOST_GROWTH = 4  # times the sample's size after one round, since an early forecast is rough
_MOST_AT_ONCE = 2**21  # draws in one round, whose results must fit in memory
OVERDRAFT = 5  # times the spare events, for a sample that cannot be trusted yet, and so gives hardly any answer
_SHARE_FOR_A_FORECAST = PILOT_SHARE**2  # about a tenth of an allowance: after that, even a rough forecast is acted on


@dataclass(frozen=True)
class Seen(Interval):
    """What a sampler has shown so far. The arrays have an entry for each quantity, such as each seed set."""

    # Some samplers estimate a lower and an upper bound. This is the distance between those, which draws do not shrink.
    gap: Any = 0.0
    unit: float = 1.0  # the three arrays count in multiples of this, so that tiny values do not underflow
    trusted: bool = True  # false while the draws are too erratic for their spread to show their error

    @classmethod
    def of(cls, *intervals: Interval, **more: Any) -> "Seen":
        """Gather an interval for each quantity."""
        value, low, high = np.array([each.numbers for each in intervals], float).T
        return cls(value, low, high, **more)

    def meet(self, goals: Any) -> bool:
        """Tell whether every interval can be trusted, and reaches no farther than its goal."""
        return bool(self.trusted and np.all(self.reach <= goals))


class Stop(Enum):
    """Why sampling ended."""

    NARROW = auto()  # every interval meets its wished goal
    OUT_OF_TIME = auto()  # the time limit ran out, or the user pressed Ctrl-C
    SPARE_SPENT = auto()  # the spare events are used up; more would help
    STUCK = auto()  # more draws would not help, or not within any reasonable time
    TOO_COSTLY = auto()  # the rest would pass the caller's allowance, so another method should take over


class TooCostly(Exception):
    """A method's work would take more events than its allowance, so another method should take over."""

    def __init__(self, so_far: Estimate | None = None, least_events: float = 0.0) -> None:
        """Pass on what the work has shown: a rough answer for the first start, and what finishing that would cost."""
        super().__init__()
        self.so_far = so_far
        self.least_events = least_events


class Sampler(ABC):
    """A source of independent draws, for ``sample`` to drive. A draw may be one run, one chain or one group of runs.

    A subclass must:

    1. Pass its ``Effort`` to ``__init__``, and take every random number from ``effort.stream``.
    2. Implement ``draw``. It must return soon once ``effort.time_limit`` has ended.
    3. Keep ``drawn`` and ``spent`` up to date in ``draw``.
    4. Implement ``intervals``. They must be valid even if the time ran out before any draw was finished.

    It may also:

    5. Set ``noun``, ``first`` and ``most``.
    6. Override ``cost`` and ``reach_after``, if it can forecast better than the defaults do.
    7. Override ``goals``, if the effort's tolerances do not apply to its quantities as they do to an fp.
    8. Override both ``cost_of_restart`` and ``restart``, if it can find that its draws are of a poor kind (too short
       a burn-in, too small a group) and can then make better ones.
    9. Override ``so_far``, ``obstacle``, ``difficulty`` and ``advice``, which supply words for the user.

    Its user calls ``stop = sample(sampler)``, reads the intervals, and passes ``notice(sampler, stop)`` on with them.
    """

    noun = "draws"  # what a notice calls them
    first = 32  # draws in the first round: enough for the variance between them to be known to about a quarter
    most: float = math.inf  # draws that are worth making, or that fit in memory
    drawn: float = 0  # draws that count towards the intervals; a restart sets it back to 0
    spent: float = 0  # events since the start, with those of draws that a restart has dropped

    def __init__(self, effort: Effort) -> None:
        self.effort = effort

    @abstractmethod
    def draw(self, count: int) -> None:
        """Add so many draws, or fewer if the time is up."""

    @abstractmethod
    def intervals(self) -> Seen:
        """Give the 95% intervals from the draws so far."""

    def cost(self) -> float:
        """Forecast the events in one draw."""
        return max(1.0, self.spent / max(1, self.drawn))

    def reach_after(self, draws: float) -> np.ndarray:
        """Forecast each interval's reach once there are so many draws in all."""
        return self.intervals().reach * math.sqrt(self.drawn / draws)

    def goals(self, seen: Seen) -> tuple[Any, Any]:
        """Give the firm and the wished goals, in the unit of these intervals."""
        firm = self.effort.tol / seen.unit if seen.unit else math.inf
        if self.effort.rtol == math.inf:
            return firm, firm
        return firm, np.minimum(firm, self.effort.rtol * seen.value)

    def cost_of_restart(self, wished: Any) -> float | None:
        """Give None if draws of the present kind are good enough for the wished goals.

        Otherwise give the events that a first round of better draws would take, or infinity if there are none better.
        A restart is made whenever it can be afforded. If it cannot, intervals that are narrow all the same will do.
        """
        return None

    def restart(self) -> None:
        """Drop the draws, and make better ones from now on."""
        raise NotImplementedError

    def so_far(self) -> object:
        """Give what the progress bar should show of the result."""
        return ""

    def obstacle(self) -> str | None:
        """Give a whole notice if something in the graph or the bias keeps the intervals wide for good."""
        return None

    def difficulty(self) -> str:
        """Say why narrow intervals are costly, as the start of a sentence. It is used if there is no obstacle."""
        return "fp is small"

    def advice(self) -> str:
        """Say how the user can get more work done, once the spare events are spent."""
        return "To go on until it is, give --rtol."


def sample(sampler: Sampler, allowance: float = math.inf) -> Stop:
    """Add draws in rounds until the intervals are narrow enough, or something else ends it. Give the reason.

    ``allowance`` is what another method would cost, in events. Sampling is given up if the rest would cost more.
    """
    spent_at_firm_goal = math.inf  # the spare events count from the moment at which the firm goals were first met
    while True:
        if not sampler.drawn:  # at the start, and after a restart
            progress.next_round(0, 1, _MOST_GROWTH)  # with no forecast yet, the bar gives this round a quarter
            sampler.draw(sampler.first)

        seen = sampler.intervals()
        firm, wished = sampler.goals(seen)
        is_narrow = seen.meet(wished) and np.isfinite(seen.high).all()

        # The time is up, so what there is must do.
        if sampler.effort.time_limit.ended():
            return Stop.NARROW if is_narrow else Stop.OUT_OF_TIME

        # Drawing cannot close a gap, so it aims no lower than the gap allows.
        attainable_firm = np.maximum(firm, GAP_SHARE * seen.gap)
        attainable_wish = np.maximum(wished, GAP_SHARE * seen.gap)
        meets_firm = seen.meet(attainable_firm)
        if meets_firm:
            spent_at_firm_goal = min(spent_at_firm_goal, sampler.spent)
        ration = _ration(sampler, seen, attainable_wish, spent_at_firm_goal if meets_firm else math.inf)

        # The draws are of a poor kind. Start again with better ones, if those can be afforded.
        # Better draws may shrink the gap too, so they are judged by the goals as asked.
        restart_cost = sampler.cost_of_restart(wished)
        if restart_cost is not None:
            if restart_cost < ration.events_left:
                sampler.restart()
                continue
            if not is_narrow:
                return ration.stop_when_spent if restart_cost < math.inf else Stop.STUCK

        # The goals are met.
        if is_narrow:
            return Stop.NARROW

        # Only a gap or an open end keeps the intervals wide, or the sampler has made all the draws that it can.
        if np.all(seen.reach <= attainable_wish) or sampler.drawn >= sampler.most:
            return Stop.STUCK

        # Not even one more draw can be afforded.
        if ration.events_left < sampler.cost():
            return ration.stop_when_spent

        # Forecast the draws that are still to come: to the firm goals first, and then to the wished ones.
        needed = min(draws_needed(sampler, attainable_wish if meets_firm else attainable_firm), sampler.most)
        to_come = min(needed - sampler.drawn, ration.events_left / sampler.cost())

        # They would cost more than another method. A forecast from values that are hardly known yet is not believed.
        is_forecast_sound = np.all(seen.low > seen.value / 2) or sampler.spent > _SHARE_FOR_A_FORECAST * allowance
        if to_come * sampler.cost() > allowance and is_forecast_sound:
            return Stop.TOO_COSTLY

        _draw_next_round(sampler, to_come)


def _draw_next_round(sampler: Sampler, to_come: float) -> None:
    """Make the draws that are forecast, or only a part of them if they are many. The forecast is then made anew."""
    largest_round = min((_MOST_GROWTH - 1) * sampler.drawn, _MOST_AT_ONCE)
    count = max(1, math.ceil(min(to_come, largest_round)))
    shown_total = sampler.drawn + min(to_come, _MOST_GROWTH * count)
    progress.next_round(sampler.drawn, count, shown_total, sampler.so_far())
    sampler.draw(count)


def draws_needed(sampler: Sampler, goals: Any) -> float:
    """Find how many draws in all meet the goals, by the sampler's forecast. Give infinity if no sane number does."""
    too_few = max(1.0, sampler.drawn)
    enough = math.inf
    # Grow the trial until it is enough, and then bisect on a logarithmic scale. A draw costs at least one event.
    while enough > HEADROOM * too_few and too_few < HOPELESS_EVENTS:
        trial = min(_MOST_GROWTH * too_few, math.sqrt(too_few * enough))
        if np.all(sampler.reach_after(trial) <= goals):
            enough = trial
        else:
            too_few = trial
    return HEADROOM * enough


class _Ration(NamedTuple):
    """How much more work a sampler may do."""

    events_left: float
    stop_when_spent: Stop


def _ration(sampler: Sampler, seen: Seen, goals: Any, spent_at_firm_goal: float) -> _Ration:
    """Work out the events that are left. ``spent_at_firm_goal`` is infinite while a firm goal is unmet.

    So a trusted sample may work without end for its firm goals. An untrusted one is rationed from its start.
    """
    if seen.trusted:
        counted_from = spent_at_firm_goal
        spare = sampler.effort.spare_events
    else:
        counted_from = 0
        spare = OVERDRAFT * sampler.effort.spare_events
    # A relative goal for a value that was never seen is 0. Even unlimited spare events must not chase that for ever.
    has_a_goal_in_sight = seen.trusted and np.all((goals > 0) | (seen.reach <= goals))
    if not has_a_goal_in_sight and spare > HOPELESS_EVENTS:
        return _Ration(counted_from + HOPELESS_EVENTS - sampler.spent, Stop.STUCK)
    return _Ration(counted_from + spare - sampler.spent, Stop.SPARE_SPENT)


def notice(sampler: Sampler, stop: Stop) -> str | None:
    """Tell the user why the intervals are wider than was asked. Give None if they are not."""
    if stop is Stop.NARROW:
        return None
    effort = sampler.effort
    draws = f"{sampler.drawn:,.0f} {sampler.noun}"
    if stop is Stop.OUT_OF_TIME:
        reason = effort.time_limit.ended()
        return f"{reason} after {draws}, so the interval is wider than was asked."
    obstacle = sampler.obstacle()
    if obstacle:
        return obstacle
    goal = f"pin it down to {100 * effort.rtol:g}% of its size" if effort.rtol < math.inf else "pin it down"
    if stop is Stop.SPARE_SPENT:
        return f"{sampler.difficulty()}, and a few more seconds did not {goal}. {sampler.advice()}"
    return f"{sampler.difficulty()}, and this method cannot {goal}. It gave up after {draws}."
