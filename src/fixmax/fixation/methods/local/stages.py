"""Estimates the fixation probability (fp) from forward runs in two stages.

Most runs die out at once, and are cheap. The few that fix are costly, and nearly all that get some way do fix. So

    fp = (the chance of reaching a low level) × (the chance of fixing from there).

Many *short* runs, which stop at that level, measure the first factor. Fewer *long* runs measure both. A *ladder* is a
list of levels, its *rungs*, and a pilot picks the *low rung* at which short runs stop. A long run need not be decided:
the low end of the interval counts those that *surely* fix, and the high end those that *possibly* do.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.shared.intervals import Estimate, binomial_interval
from fixmax.fixation.shared.sampling import FEWEST_THAT_SHOW_A_GAP, GAP_SHARE, Sampler


@dataclass(frozen=True)
class Tally:
    """The outcomes of some runs up one ladder."""

    runs: int
    reached: np.ndarray  # how many got to each rung
    steps: np.ndarray  # the events on the way to each rung from the one before
    sure: int = 0  # how many surely fix
    possible: int = 0  # how many may fix, the sure ones included
    probe_events: int = 0  # the work of deciding that, for runs that stop before their end

    @classmethod
    def empty(cls, rungs: int) -> Tally:
        return cls(0, np.zeros(rungs, np.int64), np.zeros(rungs, np.int64))

    @property
    def events(self) -> int:
        return int(self.steps.sum()) + self.probe_events

    @property
    def cost(self) -> float:
        """The mean number of events in one run."""
        return max(1.0, self.events / max(1, self.runs))

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.runs + other.runs,
            self.reached + other.reached,
            self.steps + other.steps,
            self.sure + other.sure,
            self.possible + other.possible,
            self.probe_events + other.probe_events,
        )


@dataclass(frozen=True)
class Survival:
    """The two factors of fp, as the shares that the runs have shown. A *survivor* is a run that got to the low rung."""

    reached: float  # the share of all runs that are survivors
    sure: float  # the share of the long survivors that surely fix
    possible: float  # and the share that may fix

    @classmethod
    def of(cls, short: Tally, long: Tally, low_rung: int) -> Survival:
        long_survivors = int(long.reached[low_rung])
        reached = (int(short.reached[0]) + long_survivors) / max(1, short.runs + long.runs)
        if not long_survivors:
            return cls(reached, sure=0, possible=1)
        return cls(reached, long.sure / long_survivors, long.possible / long_survivors)

    @property
    def value(self) -> float:
        """The estimate of fp: half way between the two bounds."""
        return self.reached * (self.sure + self.possible) / 2

    @property
    def gap(self) -> float:
        """The part of the interval that more runs would not close."""
        return self.reached * (self.possible - self.sure)

    def interval(self, runs: float, long_survivors: float) -> tuple[float, float]:
        """Give the interval that these shares have in a sample of this size.

        Each factor has an exact binomial interval. They are independent, so their relative errors add as squares.
        """
        reached_low, reached_high = binomial_interval(self.reached * runs, runs)
        sure_low, _ = binomial_interval(self.sure * long_survivors, long_survivors)
        _, possible_high = binomial_interval(self.possible * long_survivors, long_survivors)
        # The plain products stand where a factor is 0, and so has no relative error.
        low = reached_low * sure_low
        high = reached_high * possible_high
        if low:
            error_factor = _combined(reached_low / self.reached, sure_low / self.sure)
            low = self.reached * self.sure / error_factor
        if self.reached * self.possible:
            error_factor = _combined(reached_high / self.reached, possible_high / self.possible)
            high = min(high, self.reached * self.possible * error_factor)
        return low, high


def _combined(first: float, second: float) -> float:
    """Give the factor, at least 1, by which a product may be off if its independent terms may be off by these."""
    return math.exp(math.hypot(math.log(first), math.log(second)))


def best_low_rung(pilot: Tally) -> int:
    """Pick the rung at which short runs stop.

    A higher one costs them more. A lower one leaves more losses for the long runs to count.
    """
    if not pilot.possible:
        return len(pilot.reached) - 1
    lost_later = (pilot.reached - pilot.possible).astype(float)
    # Where no loss was seen, guess. In a walk with drift, doubling the level squares the chance of a loss.
    last_chance = 0.5
    for rung, reached in enumerate(pilot.reached):
        if lost_later[rung]:
            last_chance = (lost_later[rung] + 1) / (reached + 1)
        else:
            last_chance = min(last_chance**2, 1 / reached)
            lost_later[rung] = last_chance * reached
    # Under the best split between the two kinds, the root of the work is the sum of the roots of variance times cost.
    short_work = (pilot.runs - pilot.reached + 1) / pilot.reached * np.cumsum(pilot.steps)
    long_work = pilot.runs * lost_later / pilot.reached / pilot.possible * pilot.events
    return int(np.argmin(np.sqrt(short_work) + np.sqrt(long_work)))


def has_too_many_undecided(long: Tally, goal: float) -> bool:
    """Tell whether so many long runs may fix without being sure to that the goal is out of reach."""
    undecided = long.possible - long.sure
    return undecided >= FEWEST_THAT_SHOW_A_GAP and undecided / long.runs > GAP_SHARE * goal


class TwoStages(Sampler):
    """Samples fp of one seed set. A draw is the work of one long run, and goes to long or short ones as suits best.

    A subclass must:

    1. Set ``method``, and implement ``run_short`` and ``run_long``, which keep ``spent`` up to date.
    2. Make a pilot of long runs, and pass it to ``start_from`` before the sampling.
    3. Implement ``intervals``, from ``measured``.
    """

    noun = "long runs' worth of work"
    method: str

    # These are set anew after each pilot.
    low_rung: int  # the index in the ladder at which short runs stop
    short: Tally
    long: Tally
    short_cost: float  # the events in one short run
    long_cost: float

    @abstractmethod
    def run_short(self, count: int) -> Tally:
        """Make so many runs up a ladder that has only the low rung."""

    @abstractmethod
    def run_long(self, count: int) -> Tally:
        """Make so many runs up the whole ladder."""

    def start_from(self, pilot: Tally, fewest_runs: int) -> None:
        """Take the low rung and the costs from a pilot, whose runs enter no estimate. Start an empty sample."""
        self.low_rung = best_low_rung(pilot)
        self.first = max(fewest_runs, pilot.runs)
        self.drawn = 0
        self.short_cost = max(1.0, pilot.steps[: self.low_rung + 1].sum() / max(1, pilot.runs))
        self.long_cost = pilot.cost
        self.short = Tally.empty(1)
        self.long = Tally.empty(len(pilot.reached))

    def draw(self, count: int) -> None:
        # The first round has nothing to base a split on, and makes as many runs of each kind.
        short_runs, long_runs = self._best_split(count * self.cost()) if self.drawn else (count, count)
        self.short += self.run_short(math.ceil(short_runs))
        self.long += self.run_long(math.ceil(long_runs))
        self.short_cost = self.short.cost
        self.long_cost = self.long.cost
        self.drawn = (self.short.events + self.long.events) / self.cost()

    def cost(self) -> float:
        return self.long_cost

    def reach_after(self, draws: float) -> np.ndarray:
        short_runs, long_runs = self._best_split((draws - self.drawn) * self.cost())
        return np.array([self._reach_with(short_runs, long_runs)])

    def survival(self) -> Survival:
        """Give the two factors, as the runs so far show them."""
        return Survival.of(self.short, self.long, self.low_rung)

    def measured(self) -> Estimate:
        """Give the estimate from the runs so far."""
        seen = self.survival()
        low, high = seen.interval(self.short.runs + self.long.runs, self.long.reached[self.low_rung])
        return Estimate(seen.value, low, high, self.method)

    def supported(self, found: Estimate) -> Estimate:
        """Drop the value of an estimate from the runs so far, unless they support it."""
        if not self.short.runs + self.long.runs:
            return found.without_value()
        return found.if_supported(self.survival().gap)

    def has_a_gap(self) -> bool:
        """Tell whether undecided runs put the goal out of reach."""
        return has_too_many_undecided(self.long, self.effort.goal(self.survival().value))

    def _best_split(self, events: float) -> tuple[float, float]:
        """Give the numbers of further short and long runs that narrow the interval most, for so many events."""
        long_shares = 1 / (1 + 3.0 ** np.arange(-4, 5))  # from nearly all of the events, to nearly none
        short_runs = (1 - long_shares) * events / self.short_cost
        long_runs = long_shares * events / self.long_cost
        return min(zip(short_runs, long_runs, strict=True), key=lambda split: self._reach_with(*split))

    def _reach_with(self, more_short: float, more_long: float) -> float:
        """Forecast the longer side of the interval after so many more runs of each kind."""
        seen = self.survival()
        if self.long.reached[self.low_rung] and not self.has_a_gap():
            # A large gap from only a few undecided runs may well shrink, and must not make the goal look out of reach.
            allowed_gap = GAP_SHARE * float(self.effort.goal(seen.value)) / seen.reached
            seen = replace(seen, sure=max(seen.sure, seen.possible - allowed_gap))
        long_runs = self.long.runs + more_long
        all_runs = self.short.runs + more_short + long_runs
        low, high = seen.interval(all_runs, long_runs * seen.reached)
        return max(seen.value - low, high - seen.value)
