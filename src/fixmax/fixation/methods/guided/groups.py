"""Runs groups of guided runs. Each group that ends gives one estimate of fp, which is unbiased under any guide.

This file is the Python around ``kernels.run_group``. It chooses the levels at which a group may be resampled, spreads
groups over threads, and keeps count of their work and their misfit. The package's docstring explains the terms.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.pilot import patience
from fixmax.fixation.methods.flips.rates import WORK_IN_A_PROPOSAL
from fixmax.fixation.methods.flips.runs import Layout
from fixmax.fixation.methods.guided import kernels
from fixmax.fixation.methods.guided.placement import log_promise, place_seeds
from fixmax.fixation.methods.twins.classes import twins_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds, sum_over
from fixmax.network import Network
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

_STUCK_FACTOR = 100  # a group that needs this many times the usual work is stuck, and is given up
_MOST_BYTES = 2**27  # of one group's runs
# The second of the misfit's two thresholds. ``kernels._MISFIT_RATIO`` decides whether one flip adds to a run's misfit.
# This one judges the guide: if the mean misfit of a run is higher, it may miss the likely route to fixation. A flip
# that counts adds at least 0.75, so one such flip in about 40 runs is enough.
# On 2,000 seed sets with a known fp, every interval that missed by a factor of two had a higher mean.
_MOST_MISFIT = 0.02


def _has_plain_ending(network: Network) -> bool:
    """Tell whether a run's last flips may misfit as they do on the complete graph, without that being a warning sign.

    With j residents left, the guided rates there are j / (j - 1) times the true ones, though the guide is sound. That
    is harmless on any undirected, unweighted graph: a loss leaves two adjacent residents, which are as hard to win back
    as the guide believes.
    """
    weights = network._weights_of_pairs
    is_unweighted = np.ptp(weights.data) == 0
    return bool(is_unweighted and (weights != weights.T).nnz == 0)


class _GroupResult(NamedTuple):
    log_estimate: float
    work: int
    misfit: float  # summed over the group's runs


class Groups:
    """Runs groups on one process, under the guide that ``pulls`` gives."""

    def __init__(self, process: Process, pulls: np.ndarray) -> None:
        self.process = process
        self.pulls = twins_of(process).averaged(pulls)  # twins share a slot
        self.top = float(self.pulls.sum())  # the level at fixation
        self.layout = Layout.of(process, self.pulls)
        slots = self.layout.slots
        has_plain_ending = _has_plain_ending(process.network)
        self.guide = kernels.Guide(self.pulls[slots.example_nodes], slots.types, slots.members, has_plain_ending)
        self.most_runs = max(1, _MOST_BYTES // process.n)  # in one group
        self.spent = 0  # the work so far, in events
        self._total_runs = 0
        self._total_misfit = 0.0

    @property
    def misfit(self) -> float:
        """The mean misfit of a run, over all groups so far."""
        return self._total_misfit / max(1, self._total_runs)

    @property
    def guide_is_poor(self) -> bool:
        """Tell whether the misfit is so high that even groups that agree may be far too low."""
        return self.misfit > _MOST_MISFIT

    def level(self, seeds: Seeds) -> float:
        """Give the sum of the seeds' pulls, or its mean if the seeds are random."""
        return sum_over(seeds, self.pulls)

    def log_guess(self, seeds: Seeds) -> float:
        """Give the logarithm of the fp that the guide alone suggests, with no run made."""
        return log_promise(self.level(seeds)) - log_promise(self.top)

    @cached_property
    def events_in_a_run(self) -> float:
        """A rough forecast of the work of one run."""
        n = self.process.n
        advantage = self.process.advantage
        leaving = self.process.drift.leaving  # the rate at which each node copies another, at r = 1
        churn = max(1.0, min(n, leaving.mean() / (self.process.pi @ leaving)))  # fast nodes flip back and forth
        # Under an advantage a, a flip gains (a - 1) / (a + 1) nodes on average.
        flips_per_node = min(n, (advantage + 1) / (advantage - 1))
        copiers = np.diff(self.layout.tables.rates.offsets) @ self.layout.slots.members
        work_to_flip_every_node = n * WORK_IN_A_PROPOSAL + copiers / 2  # as kernels.py counts it
        return churn * flips_per_node * work_to_flip_every_node

    def runs_within(self, events: float, seeds: Seeds, effort: Effort) -> int:
        """Measure the work of two runs, and give the size of a group that takes about so many events."""
        spent_before = self.spent
        self.run([seeds] * 2, 1, effort.stream.child("cost"), effort.time_limit)
        work_of_two = self.spent - spent_before
        if not work_of_two:  # the time is up, or the seeds have fixed already
            return 1
        return min(self.most_runs, math.ceil(2 * events / work_of_two) or 1)

    def run(
        self, starts: Sequence[Seeds], runs: int, stream: Stream, time_limit: TimeLimit, horizon: float = math.inf
    ) -> np.ndarray:
        """Run one group of so many runs from each seed set in ``starts``, and give the logarithms of their estimates.

        A group that got stuck gives NaN. The list is short if the time is up.

        With a ``horizon``, runs stop at that level and take the guide's word for the rest of the way. That is good
        enough for ``selection/racing`` to compare seeds, but is no estimate of fp.
        """
        # ``patience`` adds a fixed allowance, since the forecast can be far too low on a small graph.
        most_work = int(_STUCK_FACTOR * self.events_in_a_run * runs) + patience(self.process)

        def run_group(job: tuple[Seeds, np.uint64], stop: np.ndarray) -> _GroupResult | None:
            seeds, word = job
            types, log_weights = place_seeds(seeds, self.pulls, runs, word)
            levels = self._resampling_levels(seeds, horizon)
            state = self.layout.new_state()
            log_mean, work, misfit = kernels.run_group(
                self.layout.tables, self.guide, state, types, log_weights, levels, most_work, word, stop
            )
            if stop[0]:
                return None
            # The weights began at h(seeds), so only the division by h(all nodes) is left.
            return _GroupResult(log_mean - log_promise(self.top), work, misfit)

        jobs = list(zip(starts, stream.words(len(starts)), strict=True))
        finished = []
        for result in time_limit.run(run_group, jobs, "guided runs"):
            if result is None:
                break  # to keep later groups would favour quick ones, and a group's time is tied to its weight
            finished.append(result)
        self.spent += sum(result.work for result in finished)
        self._total_misfit += sum(result.misfit for result in finished)
        self._total_runs += runs * len(finished)
        return np.array([result.log_estimate for result in finished])

    def _resampling_levels(self, seeds: Seeds, horizon: float) -> np.ndarray:
        """Choose the levels at which the runs of a group wait for each other. The last one ends the runs.

        They are evenly spaced in the logarithm of the promise. More of them keep the weights more even, but at each
        one every run's rates must be computed anew.
        """
        first = log_promise(self.level(seeds))
        last = log_promise(min(horizon, self.top))
        height = max(0, last - first)

        # Take as many as add a quarter to the work, but between the root of the height and the height itself.
        work_to_load = self.process.n + len(self.layout.tables.rates.copiers) // 8  # as kernels.py counts it
        work_to_climb = self.events_in_a_run * height / max(self.top, 1)
        affordable = work_to_climb / (4 * work_to_load)
        count = int(max(math.sqrt(height), min(height, affordable)))

        log_promises = np.linspace(first, last, 2 + count)[1:]
        levels = np.logaddexp(0, log_promises)  # the inverse of log_promise
        levels[-1] = horizon if horizon < self.top else math.inf  # only fixation ends a climb to infinity
        return levels
