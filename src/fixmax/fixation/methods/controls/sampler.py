"""The fixation probability (fp) of one seed set from runs with controls.

The runs fall into two halves, and each takes its coefficients from a fit to the other. So the estimate is unbiased,
however poor the fit. What is left has heavy tails, so the interval allows in full for a kind of run that was not seen.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods import mass_bounds
from fixmax.fixation.methods.controls.kernels import COLUMNS, CURVES, DOUBT, LOSS, Curves, Stepper, make_runs
from fixmax.fixation.methods.twins.classes import twins_of
from fixmax.fixation.model.kernel_seeds import seeds_for_a_kernel
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds, one_by_one, sum_over
from fixmax.fixation.shared.intervals import UNSEEN, Estimate, Interval, margin
from fixmax.fixation.shared.sampling import (
    FEWEST_THAT_SHOW_A_GAP,
    GAP_SHARE,
    Sampler,
    Seen,
    Stop,
    TooCostly,
    draws_needed,
    notice,
    sample,
)
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import Batch, batches_of

_TOP = 2**50  # about the level of all nodes
_RIDGE = 0.05  # the curves are much alike, and this keeps their coefficients from cancelling in the tens
_EVENTS_FOR_A_RUN = 40  # beside its steps: its row, and that row's part in the fit
_LONGEST_SHARE = 0.01  # of an allowance, for one run of the thousands that it must pay for
_SHARE_IF_OUT_OF_REACH = 0.1  # of a ceiling under which the tolerance cannot be met: the rest would gain little


class Runs(NamedTuple):
    """A way to make the runs of one process."""

    method: str
    stepper: Stepper
    new_state: Callable[[], Any]  # makes what one thread's runs change
    levels: np.ndarray  # each node's, from ``levels_of``
    has_pi: bool  # the levels stand for π
    most_events: int  # in one run, in the stepper's own count
    event_cost: float = 1.0


def levels_of(masses: np.ndarray) -> np.ndarray:
    """Turn masses that sum to 1 into whole numbers, none of which is 0."""
    return np.maximum(1, np.ceil(_TOP * masses)).astype(np.int64)


def sure_exponent(process: Process) -> float:
    """Give a c for which mutants of mass m are proven to die out with a chance under exp(-c·m), or else 0."""
    return max(0.0, mass_bounds.exponents(process)[0]) if process.has_dual else 0.0


def estimates(
    process: Process, runs: Runs, sets: Sequence[Seeds], effort: Effort, allowance: float, ceiling: float = math.inf
) -> list[Estimate]:
    """Estimate each set's fp from runs of its own. Sets that differ only by an exchange of twins share their runs.

    Raise TooCostly if the work looks like passing the ``allowance``, in events. A set that cannot meet the tolerance
    within its part of the ``ceiling`` stops early, with what it has by then.
    """
    distinct, places = distinct_sets(process, sets)
    effort = replace(effort.child(runs.method), spare_events=effort.spare_events / len(distinct))
    spent = 0.0

    def estimate(seeds: Seeds, own_effort: Effort) -> Estimate:
        nonlocal spent
        low, high = (
            np.exp(mass_bounds.log_bounds(process, seeds)).tolist() if process.has_dual and runs.has_pi else (0, 1)
        )
        if low > 0 and high - low <= effort.goal(low):  # no run is needed
            return Estimate((low + high) / 2, low, high, runs.method)
        # The first set stands for all. After it, giving up wastes work, and is done only past twice the allowance.
        own_allowance = max(1.0, 2 * allowance - spent) if spent else allowance / len(distinct)
        sampler = ControlledRuns(process, runs, seeds, own_effort, own_allowance, ceiling / len(distinct))
        found = sampler.estimate()
        spent += sampler.spent
        return found

    found = one_by_one(distinct, effort, estimate)
    return [found[place] for place in places]


def distinct_sets(process: Process, sets: Sequence[Seeds]) -> tuple[list[Seeds], list[int]]:
    """Give the sets that differ by more than an exchange of twins, and the place among them of each of ``sets``."""
    if len(sets) == 1:
        return list(sets), [0]
    class_of_node = twins_of(process).of_node
    distinct: list[Seeds] = []
    place_of_key: dict[object, int] = {}
    places = []
    for seeds in sets:
        key = seeds if isinstance(seeds, RandomSeeds) else np.sort(class_of_node[seeds]).tobytes()
        if key not in place_of_key:
            place_of_key[key] = len(distinct)
            distinct.append(seeds)
        places.append(place_of_key[key])
    return distinct, places


class ControlledRuns(Sampler):
    """A draw is one run."""

    noun = "runs"
    first = 8  # few, since each may go on until it is cut short

    def __init__(
        self, process: Process, runs: Runs, seeds: Seeds, effort: Effort, allowance: float, ceiling: float
    ) -> None:
        super().__init__(effort)
        self.runs = runs
        self.seeds = (*seeds_for_a_kernel(seeds), sum_over(seeds, runs.levels))
        self.allowance = allowance
        self.ceiling = ceiling
        self.curves = _curves_for(process, runs)
        self.products = np.zeros((2, 1 + COLUMNS, 1 + COLUMNS))  # by half: of the rows' columns, and last a 1
        self.cut_short = 0
        self.value = 0.5
        self.spread = 0.5
        self.gap = 1.0

    def estimate(self) -> Estimate:
        """Sample until the interval is narrow or there is a reason to stop."""
        stop = sample(self, self.allowance)
        if stop is Stop.TOO_COSTLY or (stop is Stop.STUCK and self.allowance < math.inf):
            raise TooCostly(least_events=self.cost() * UNSEEN / self.effort.tol)
        found = replace(self.so_far(), notice=notice(self, stop))
        return found.if_supported(self.gap) if self.drawn > 1 else found.without_value()

    def draw(self, count: int) -> None:
        runs = self.runs
        most_events = math.ceil(min(runs.most_events, _LONGEST_SHARE * self.allowance / runs.event_cost))

        def run_batch(batch: Batch, stop: np.ndarray) -> tuple[np.ndarray, int, int]:
            size, word = batch
            rows = np.zeros((size, 1 + COLUMNS))
            rows[:, -1] = 1
            state = runs.new_state()
            begun, events = make_runs(runs.stepper, state, *self.seeds, self.curves, most_events, rows, word, stop)
            halves = rows[:begun:2], rows[1:begun:2]
            products = np.array([np.einsum("ri,rj->ij", half, half) for half in halves])
            return products, int(np.count_nonzero(rows[:, DOUBT])), events

        # A run that the time limit ends is kept, as undecided. To drop it would favour the quick ones, which die out.
        batches = batches_of(count, self.cost(), self.effort.stream.child(self.drawn))
        for index, (products, cut_short, events) in enumerate(self.effort.time_limit.run(run_batch, batches, "runs")):
            self.products += products[::-1] if index % 2 else products  # a batch may be a single run
            self.cut_short += cut_short
            self.spent += runs.event_cost * events + _EVENTS_FOR_A_RUN * products[:, -1, -1].sum()
        self.drawn = self.products[:, -1, -1].sum()
        if self.drawn > 1:
            self._fit()
            self._ration()

    def intervals(self) -> Seen:
        return self._intervals_after(self.drawn)

    def reach_after(self, draws: float) -> np.ndarray:
        # A gap from only a few undecided runs may well shrink, and must not make the goal look out of reach.
        return self._intervals_after(draws, GAP_SHARE * float(self.effort.goal(self.value))).reach

    def so_far(self) -> Estimate:
        seen = self.intervals()
        return Estimate(seen.value.item(), seen.low.item(), seen.high.item(), self.runs.method)

    def obstacle(self) -> str | None:
        if self._has_a_gap():
            return (
                "Some runs neither died out nor took over in millions of steps, as when two near-traps hold different "
                "types. The interval is valid but wide."
            )
        if self.drawn >= self.most:
            return (
                "Chains are of no use here, and runs that only flip would need more than a few minutes. "
                "The interval is valid but wide. With --method flips they go on until it is narrow."
            )
        return None

    def _fit(self) -> None:
        """Find the mean and the spread of the outcomes less their controls. An undecided run counts half way."""
        outcome = np.zeros(1 + COLUMNS)
        outcome[[-1, LOSS, DOUBT]] = 1, -1, -0.5
        controls = slice(2, COLUMNS)
        total = squares = 0.0
        for fitted, scored in self.products, self.products[::-1]:
            centred = fitted - np.outer(fitted[-1], fitted[-1]) / max(1, fitted[-1, -1])
            matrix = centred[controls, controls] + _RIDGE * np.eye(COLUMNS - 2)
            residual = outcome.copy()
            residual[controls] = -np.linalg.lstsq(matrix, centred[controls] @ outcome, rcond=None)[0]
            total += scored[-1] @ residual
            squares += residual @ scored @ residual
        self.value = total / self.drawn
        self.spread = math.sqrt(max(0.0, squares - total * self.value) / (self.drawn - 1))
        self.gap = self.products[:, -1, DOUBT].sum() / self.drawn

    def _ration(self) -> None:
        if self._has_a_gap():  # further runs would be cut short too
            self.most = self.drawn
        elif self.ceiling < math.inf:
            is_in_reach = draws_needed(self, self.effort.tol) * self.cost() < self.ceiling
            events_left = self.ceiling * (1 if is_in_reach else _SHARE_IF_OUT_OF_REACH) - self.spent
            self.most = self.drawn + max(0, events_left // self.cost())

    def _has_a_gap(self) -> bool:
        return self.cut_short >= FEWEST_THAT_SHOW_A_GAP and self.gap > GAP_SHARE * self.effort.goal(self.value)

    def _intervals_after(self, draws: float, largest_gap: float = 1.0) -> Seen:
        reach = 1.0
        if self.drawn > 1:
            reach = float(margin(np.array(self.spread), np.array(1.0), draws, draws)) + min(self.gap, largest_gap) / 2
        return Seen.of(Interval(*np.clip([self.value, self.value - reach, self.value + reach], 0, 1)))


def _curves_for(process: Process, runs: Runs) -> Curves:
    """Take the exponents around those for which Moran's curve has no drift at a weak bias."""
    top = int(runs.levels.sum())
    log_bias = float(np.mean(np.log(process.r)))
    effective_sizes = np.array([1 / np.square(runs.levels / top).sum(), process.n])
    lowest = np.maximum(1.0, abs(log_bias) * effective_sizes) / 2 ** (CURVES // 2)
    scales = -1 / np.expm1(-np.outer(lowest, 2.0 ** np.arange(CURVES)))
    return Curves(process.n, top, lowest, scales, log_bias < 0, sure_exponent(process) if runs.has_pi else 0.0)
