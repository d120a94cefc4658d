"""The exact spread, by uniformisation.

Let a clock tick at a rate that no state's rate of change exceeds, and at each tick make a change with the chance that
keeps the rates true. The number of ticks by the horizon is a Poisson number. So a mean at the horizon is a Poisson
mixture of the means after 0, 1, 2, ... ticks. All its terms are positive, so a tiny share keeps its digits.

- At r = 1 the states are the nodes, and the chain is the backward walk from a uniform node. A node's *worth* is the
  chance that the walk is there at the horizon, and the share is the sum of the seeds' worths.
- At any other bias, the states are all 2ⁿ configurations.

The vector has *settled* once a tick changes no entry by more than rounding does. A tick is a product with a matrix that
has no negative entry, so no later one changes any entry by a larger share. The rest of the ticks can then be skipped.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.methods.exact.subsets import set_sizes
from fixmax.fixation.methods.exact.table import entries_of
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import RandomSeeds, seeds_by_deme
from fixmax.fixation.questions.spread.curves import Curve, Outlook
from fixmax.fixation.questions.spread.forecast import most_events, too_long
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, PRINTED_ERROR, ROUNDING, SMALLEST_SOLVED, UNDERFLOW
from fixmax.fixation.shared.intervals import Share
from fixmax.matrices import of_each_copier, row_sums, with_entries
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit

_SPARE_RATE = 1.0625  # of the clock over the fastest state, so that the chance of no change keeps its digits
_ERROR_OF_A_TICK = 1e-13  # relative; rounding errors add up from tick to tick
_EVENTS_FOR_AN_ENTRY = 0.3  # of the matrix, in one tick
_EVENTS_FOR_A_TICK = 3000  # Python's own work
_TICKS_BETWEEN_LOOKS = 32  # at whether the vector has settled
_TRIAL_EVENTS = 1e8  # under a second, to find out whether it does so long before a distant horizon
_TAIL_DEVIATIONS = 12  # about how far past its mean the Poisson sum goes on, in standard deviations and in ticks
# `auto` solves at once if that takes up to some seconds. At r = 1, where exact is the rule, it allows about a minute.
_QUICK_EVENTS = 5e8
_QUICK_EVENTS_AT_ONE = 5e9


class Solved(NamedTuple):
    """Exact values, with a row for each horizon."""

    values: np.ndarray
    relative_error: float

    def share(self, value: float) -> Share:
        """Put the error bound on one of the values, or on a sum of them."""
        value = min(float(value), 1.0)
        if value < SMALLEST_SOLVED:
            notice = f"The share is below {SMALLEST_SOLVED:g}, where floating-point numbers lose their digits."
            return Share(value, 0.0, SMALLEST_SOLVED, "exact", notice)
        return Share(value, value * (1 - self.relative_error), min(1.0, value * (1 + self.relative_error)), "exact")


@dataclass(eq=False)
class Chain:
    """A process that is seen at the ticks of a clock. One tick turns a vector v into ``changes @ v + stays * v``."""

    changes: sparse.csr_array | sparse.csc_array
    stays: np.ndarray
    clock_rate: float
    first: np.ndarray  # the vector at time 0
    settled: tuple[int, np.ndarray] | None = None  # the tick at which it was found to have settled, and the vector
    tried_events: float = 0.0  # the most that was spent on finding that

    def events(self, horizon: float) -> float:
        """Forecast the work of solving up to a horizon."""
        mean_ticks = self.clock_rate * horizon
        if self._has_settled_by(mean_ticks) and self._may_skip(mean_ticks):
            return 0.0
        return (mean_ticks + _TAIL_DEVIATIONS * (math.sqrt(mean_ticks) + 1)) * self._events_in_a_tick

    def try_to_settle(self, horizon: float, most_events: float, time_limit: TimeLimit) -> None:
        """Spend up to so much on finding that the vector settles, if that could spare most of the work to a horizon."""
        is_worth_it = self.tried_events < most_events < self.events(horizon) / 2
        if self.settled or not (is_worth_it and self._may_skip(self.clock_rate * horizon)):
            return
        self.tried_events = most_events
        for tick, (vector, has_settled) in enumerate(islice(self._ticks(), int(most_events / self._events_in_a_tick))):
            if has_settled:
                self.settled = tick, vector
            if has_settled or time_limit.ended():
                return

    def solve(
        self, horizons: Sequence[float], read: Callable[[np.ndarray], np.ndarray], time_limit: TimeLimit
    ) -> Solved:
        """Give the mean of ``read(vector)`` at each horizon. Its entries must lie between 0 and 1."""
        mean_ticks = self.clock_rate * np.array(horizons)
        if self.settled and self._has_settled_by(mean_ticks.min()) and self._may_skip(mean_ticks.max()):
            tick, vector = self.settled
            error = 2 * ELIMINATION_ERROR + _ERROR_OF_A_TICK * tick + self._drift * mean_ticks.max()
            return Solved(np.tile(read(vector), (len(horizons), 1)), error)
        totals = np.zeros((len(horizons), len(read(self.first))))
        for tick, (vector, has_settled) in enumerate(self._ticks()):
            chances = np.exp(special.xlogy(tick, mean_ticks) - mean_ticks - math.lgamma(tick + 1))
            totals += chances[:, None] * read(vector)
            error = 2 * ELIMINATION_ERROR + _ERROR_OF_A_TICK * tick
            later = special.pdtrc(tick, mean_ticks)
            if has_settled and self._may_skip(mean_ticks.max()):
                return Solved(totals + later[:, None] * read(vector), error + self._drift * mean_ticks.max())
            # Later ticks can add no more than their chance.
            if later.max() < ELIMINATION_ERROR:
                smallest = np.where(totals > 0, totals, 1).min(axis=1) * totals.any(axis=1)
                if np.all(later <= ELIMINATION_ERROR * smallest + UNDERFLOW):
                    break
            check_time(time_limit)
        return Solved(totals, error)

    def _ticks(self) -> Iterator[tuple[np.ndarray, bool]]:
        """Yield the vector at each tick, and whether it was found to have settled."""
        vector = self.first
        yield vector, False
        for tick in count(1):
            before = vector
            vector = self.changes @ vector + self.stays * vector
            is_due = tick % _TICKS_BETWEEN_LOOKS == 0
            yield vector, is_due and bool(np.all(np.abs(vector - before) <= ROUNDING * vector + UNDERFLOW))

    def _may_skip(self, ticks: float) -> bool:
        return ticks * self._drift < PRINTED_ERROR

    @cached_property
    def _drift(self) -> float:
        """The most by which a tick can change a settled entry, as a share: what was seen, and what rounding hid."""
        most_terms = np.diff(sparse.csr_array(self.changes).indptr).max() + 2
        return float(ROUNDING + most_terms * np.finfo(float).eps / 2)

    def _has_settled_by(self, mean_ticks: float) -> bool:
        return self.settled is not None and special.pdtr(self.settled[0], mean_ticks) < UNDERFLOW

    @property
    def _events_in_a_tick(self) -> float:
        return _EVENTS_FOR_AN_ENTRY * (self.changes.nnz + len(self.stays)) + _EVENTS_FOR_A_TICK


@kept
def walk_chain(process: Process) -> Chain:
    """Make the chain whose vector holds, by deme, the chance that the walk from a uniform node is at one member."""
    rates = process.drift.rates
    is_move = rates.indices != of_each_copier(rates, np.arange(rates.shape[0], dtype=rates.indices.dtype))
    moves = with_entries(rates, rates.data * is_move * process.drift.pace)
    changes, stays, clock_rate = uniformised(moves)
    return Chain(process.demes.turned(changes), stays, clock_rate, np.full(len(stays), 1 / process.n))


@kept
def configuration_chain(process: Process) -> Chain:
    """Make the chain whose vector holds the expected share of mutants, for each configuration as the start."""
    moves = by_configuration(configuration_rates(process))
    return Chain(*uniformised(moves), first=set_sizes(process.n) / process.n)


def configuration_rates(process: Process) -> np.ndarray:
    """Give, for each configuration and node, the rate at which copying flips that node."""
    return process.flip_rates() * (process.total_step_rates() * process.drift.pace / process.n)[:, None]


def by_configuration(rates: np.ndarray) -> sparse.csr_array:
    """Turn such rates into a matrix from each configuration to the others."""
    size, n = rates.shape
    targets = np.arange(size, dtype=np.int32)[:, None] ^ (1 << np.arange(n, dtype=np.int32))
    return sparse.csr_array((rates.ravel(), targets.ravel(), n * np.arange(size + 1)), shape=(size, size))


def uniformised(moves: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray, float]:
    """Turn rates into the chances of each change in one tick and of none, and give the clock's rate."""
    leaving = row_sums(moves)
    clock_rate = _SPARE_RATE * float(leaving.max()) or 1.0
    return with_entries(moves, moves.data / clock_rate), 1 - leaving / clock_rate, clock_rate


def chain_of(process: Process) -> Chain:
    return walk_chain(process) if process.is_neutral else configuration_chain(process)


def is_quick(process: Process, horizon: float) -> bool:
    """Tell whether ``auto`` should solve, and not sample. A long horizon or a very fast node makes that slow."""
    chain_of(process).try_to_settle(horizon, _TRIAL_EVENTS, TimeLimit())
    return chain_of(process).events(horizon) <= (_QUICK_EVENTS_AT_ONE if process.is_neutral else _QUICK_EVENTS)


def every_entry(process: Process, horizon: float, effort: Effort) -> Solved:
    """Give each node's worth at r = 1, and otherwise the share of each of the 2ⁿ seed sets."""
    _refuse_if_too_long(process, horizon, effort)
    found = chain_of(process).solve([horizon], lambda vector: vector, effort.time_limit)
    return found._replace(values=process.demes.to_nodes(found.values)) if process.is_neutral else found


def curves(process: Process, outlooks: Sequence[Outlook], effort: Effort) -> list[Curve]:
    """Give the exact curve of each outlook."""
    horizons = outlooks[0].horizons
    _refuse_if_too_long(process, horizons[-1], effort)
    solved = chain_of(process).solve(horizons, _reader(process, outlooks), effort.time_limit)
    return [Curve([solved.share(value) for value in by_horizon]) for by_horizon in solved.values.T]


def curves_if_quick(process: Process, outlooks: Sequence[Outlook], effort: Effort) -> list[Curve] | None:
    return curves(process, outlooks, effort) if is_quick(process, outlooks[0].horizons[-1]) else None


def _reader(process: Process, outlooks: Sequence[Outlook]) -> Callable[[np.ndarray], np.ndarray]:
    """Make the function that reads each outlook's share from the vector of the process's chain."""
    sets = [outlook.seeds for outlook in outlooks]
    if process.is_neutral:
        counts = sparse.csr_array(np.array([seeds_by_deme(process, seeds) for seeds in sets]))
        return lambda worths: counts @ worths
    entries = [entries_of([seeds])(configuration_chain(process).first) for seeds in sets]
    chances = [seeds.chances if isinstance(seeds, RandomSeeds) else None for seeds in sets]
    pairs = list(zip(entries, chances, strict=True))
    return lambda shares: np.array([np.average(shares[indices], weights=weights) for indices, weights in pairs])


def _refuse_if_too_long(process: Process, horizon: float, effort: Effort) -> None:
    chain_of(process).try_to_settle(horizon, _TRIAL_EVENTS, effort.time_limit)
    if chain_of(process).events(horizon) > most_events(effort):
        raise too_long(process, horizon)
