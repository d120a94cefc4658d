"""Intervals from independent chains of the dual, which are added until each interval is narrow enough.

At any fixed time, P(inner meets S) ≤ fp(S) ≤ P(outer meets S). The interval takes its low end from the
inner sets and its high end from the outer sets, so too short a burn-in widens it and cannot bias it.
The chances in ``Moments`` are those of the fitter type.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fixmax.fixation.methods.dual.excursions import UNMEASURED, excursions_of
from fixmax.fixation.methods.dual.kernels import Schedule
from fixmax.fixation.methods.dual.pilot import cause_of_slow_mixing, mixing_of, patience
from fixmax.fixation.methods.dual.schedule import first_round, look_spacing, scoring_schedule
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import Estimate, margin
from fixmax.fixation.shared.sampling import FEWEST_THAT_SHOW_A_GAP, Sampler, Seen, notice, sample
from fixmax.runtime.effort import Effort

_UNMIXED_PATIENCES = 20  # chains that have not mixed stop after a few seconds' worth of events
_MOST_CHAINS = 2e7  # their counts must fit in memory


@dataclass(frozen=True)
class Moments:
    """What the chains have shown, with a column for each seed set.

    In ``means`` and ``spreads``, the first row is for the inner sets and the second for the outer.
    """

    chains: int
    means: np.ndarray
    spreads: np.ndarray  # standard deviations between the chains
    parted: np.ndarray  # the number of chains in which inner and outer differ

    @classmethod
    def of(cls, each: np.ndarray) -> "Moments":
        """Summarise the chains' own means, which are indexed by chain, then inner or outer, then seed set."""
        parted = np.count_nonzero(each[:, 1] > each[:, 0], axis=0)
        if len(each) < 2:
            return cls(len(each), np.zeros(each.shape[1:]), np.zeros(each.shape[1:]), parted)
        return cls(len(each), each.mean(axis=0), each.std(axis=0, ddof=1), parted)

    @property
    def gaps(self) -> np.ndarray:
        """How far the outer sets' means lie above the inner sets'. More chains would not close this."""
        return self.means[1] - self.means[0]


class Chains(Sampler):
    """A sampler whose draw is one chain of the dual.

    A subclass says what is counted at each look:

    1. It must supply ``add``, which runs chains and summarises them.
    2. It must extend ``clear`` to set up its counts. That is called at the start, and at each restart.
    3. It may raise ``least_score``, and override ``schedule``.
    """

    noun = "chains"
    least_score = 0.0  # that one look can give

    def __init__(self, process: Process, neutral_fps: np.ndarray, effort: Effort, sets: Sequence[Seeds] = ()) -> None:
        """``neutral_fps`` has the fp of each seed set at r = 1. With the ``sets``, excursions are measured."""
        super().__init__(effort)
        self.process = process
        self.neutral_fps = neutral_fps
        self.walk = walk_of(process)
        self.mixing = mixing_of(process, effort)
        self.excursions = excursions_of(process, sets, self.mixing, self._spacing(), effort) if sets else UNMEASURED
        if self.mixing.mixed:
            self.most = _MOST_CHAINS
            self.first = first_round(self.cost())
        else:
            self.most = _UNMIXED_PATIENCES * patience(process) / self.cost()
        self.clear()

    def clear(self) -> None:
        """Forget all the chains that have been run."""
        self.started = 0  # unlike ``drawn``, this includes the chains that a time limit cut short
        self.drawn = 0

    @abstractmethod
    def add(self, numbers: range) -> Moments:
        """Run the chains with these numbers, as far as the time allows. Give what all chains have shown so far."""

    @property
    def schedule(self) -> Schedule:
        return scoring_schedule(self.mixing, self._spacing(), self.effort.tol / self.excursions.largest_room)

    def _spacing(self) -> float:
        return look_spacing(self.mixing, self.process.advantage, self.walk.event_cost)

    def words(self, count: int) -> np.ndarray:
        """Give the random words of the first so many chains. A restart changes the burn-in, and so gets new ones."""
        return self.effort.stream.child("chains", self.schedule.burn_in).words(count)

    def estimates(self, effort: Effort | None = None) -> list[Estimate]:
        """Sample until the intervals are narrow enough, and give an estimate for each seed set.

        Called again with more time or spare events in ``effort``, it goes on from where it stopped.
        """
        self.effort = effort or self.effort
        why_wide = notice(self, sample(self))
        seen = self.intervals()
        _, wished = self.goals(seen)
        are_wide = seen.reach > wished
        rows = zip(seen.value.tolist(), seen.low.tolist(), seen.high.tolist(), are_wide.tolist(), strict=True)
        found = [Estimate(value, low, high, "dual", why_wide if wide else None) for value, low, high, wide in rows]
        if self.seen.chains < 2:
            return [estimate.without_value() for estimate in found]
        return [estimate.if_supported(gap) for estimate, gap in zip(found, self.seen.gaps.tolist(), strict=True)]

    def draw(self, count: int) -> None:
        self.seen = self.add(range(self.started, self.started + count))
        self.started += count
        self.drawn = self.seen.chains
        self.spent += count * self.cost()

    def cost(self) -> float:
        return max(1.0, self.walk.event_cost * self.mixing.events(self.schedule))

    def intervals(self) -> Seen:
        return self._intervals_after(self.drawn)

    def reach_after(self, draws: float) -> np.ndarray:
        return self._intervals_after(draws).reach

    def _intervals_after(self, chains: float) -> Seen:
        """Give the intervals that so many chains would have, with the means and spreads seen so far."""
        seen = self.seen
        sides = self.process.sides
        if seen.chains < 2:  # there is no spread yet, so only fp at r = 1 bounds the answer
            zeros = np.zeros_like(self.neutral_fps)
            ones = np.ones_like(self.neutral_fps)
            low, high = sides.fp_range(zeros, ones, self.neutral_fps)
            return Seen((low + high) / 2, low, high)
        inner, outer = seen.means
        inner_spread, outer_spread = seen.spreads
        blocks = chains * self.mixing.blocks(self.schedule)
        room_below = self.excursions.room_below(inner - self.least_score)
        room_above = self.excursions.room_above(1 - outer)
        fitter_low = np.maximum(inner - margin(inner_spread, room_below, chains, blocks), 0)
        fitter_high = np.minimum(outer + margin(outer_spread, room_above, chains, blocks), 1)
        low, high = sides.fp_range(fitter_low, fitter_high, self.neutral_fps)
        midpoint = sides.other_view((inner + outer) / 2)
        return Seen(np.clip(midpoint, low, high), low, high, seen.gaps)

    def cost_of_restart(self, wished: Any) -> float | None:
        """Ask for a restart if the burn-in is too short, which a gap of over half the goal shows."""
        # A gap in only a few chains may be due to strays, so it is held only to the absolute tolerance.
        goals = np.where(self.seen.parted >= FEWEST_THAT_SHOW_A_GAP, wished, self.effort.tol)
        if self.mixing.mixed and (self.seen.gaps > goals / 2).any():
            return self.first * self.cost()
        return None

    def restart(self) -> None:
        """Drop the chains, and double the burn-in."""
        self.mixing = self.mixing.twice_as_slow()
        self.clear()

    def so_far(self) -> Estimate:
        """Give the highest of the estimates, for the progress bar."""
        seen = self.intervals()
        value, low, high = max(zip(seen.value.tolist(), seen.low.tolist(), seen.high.tolist(), strict=True))
        return Estimate(value, low, high, "dual")

    def obstacle(self) -> str | None:
        if self.mixing.mixed:
            return None
        return (
            f"The chains have not mixed: {cause_of_slow_mixing(self.process, self.effort)}. "
            "The interval is valid but wide. A generous --max-seconds lets them try for longer."
        )
