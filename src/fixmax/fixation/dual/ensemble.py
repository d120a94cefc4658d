"""A weighted ensemble of the dual, which keeps as many copies of the rare small sets as of the usual large ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fixmax.fixation.dual.ensemble_kernels import Copies, evolve
from fixmax.fixation.dual.pilot import Mixing, walk_of
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, RandomSeeds, Seeds
from fixmax.runtime.streams import Stream

_UNSTEERED = np.empty((0, 0), np.float32)
_FIRST_CHAINS = 8.0  # run from all nodes; their copies have drifted apart long before any is looked at
_LARGE_SET_QUOTAS = 2  # for all sets of the usual size or more, in quotas of the size below
# A set of the usual size branches about this often between two resamplings. Rarer ones lose copies that were on their
# way down, and more frequent ones only cost time.
_BRANCHINGS_IN_AN_INTERVAL = 2.0

# A landing steers the copies into the seeds, in the time that a member takes to move six times. Its stages get
# shorter towards the end, where the promise of a node outside the seeds falls to 0.
_LANDING_TIME, _LONGEST_STAGE, _SHORTEST_STAGE, _STAGE_SHARE = 6.0, 0.5, 0.02, 0.3
_LEAST_PROMISE = 1e-9  # no copy that could still land may be dropped for certain


@dataclass(frozen=True)
class Landing:
    """What steers copies into one seed set."""

    seeds: np.ndarray  # a flag for each node
    spans: np.ndarray
    promise: np.ndarray  # for each stage and node

    @classmethod
    def of(cls, process: Process, nodes: np.ndarray) -> "Landing":
        """A node's promise is about its chance to be a mutant, that long after the start of a run that will fix.

        Such a run looks as if the mutants were the fitter type. The chances treat nodes as independent.
        """
        seeds = ~process.fitter_nodes(nodes)
        chances, elapsed, spans, rows = seeds.astype(float), 0.0, [], []
        advantage = process.rule.advantage
        while elapsed < _LANDING_TIME:
            span = min(_LONGEST_STAGE, max(_SHORTEST_STAGE, _STAGE_SHARE * elapsed))
            share = process.network.transition @ chances
            chances = chances - math.expm1(-span) * (advantage * share / (1 + (advantage - 1) * share) - chances)
            elapsed += span
            spans.append(span)
            rows.append(np.maximum(chances, _LEAST_PROMISE).astype(np.float32))
        return cls(seeds, np.array(spans[::-1]), np.array(rows[::-1]))  # the dual runs backwards in time


class Ensemble:
    """Its whole course follows from its stream. ``work`` counts events."""

    def __init__(self, process: Process, mixing: Mixing, copies_each: int, stream: Stream, stop: np.ndarray) -> None:
        self.process, self.mixing, self.stop, self.work = process, mixing, stop, 0.0
        self.rng = stream.generator()
        self.quotas, self.interval = size_quotas(mixing, copies_each), interval(process, mixing)

    def start_from_all_nodes(self) -> "Ensemble":
        n = self.process.n
        everything = Copies(np.arange(n, dtype=np.uint32), np.array([0, n], np.int64), np.ones(1))
        self.copies = self._evolved(everything, np.array([self.mixing.burn_in]), np.array([_FIRST_CHAINS]))
        return self

    def start_from_one_node(self) -> "Ensemble":
        """Drawn from π, for each copy anew."""
        count = int(self.quotas[1])
        cdf = walk_of(self.process).neutral_cdf
        nodes = np.searchsorted(cdf[:-1], (np.arange(count) + self.rng.random()) / count * cdf[-1], side="right")
        self.copies = Copies(nodes.astype(np.uint32), np.arange(count + 1, dtype=np.int64), np.full(count, 1 / count))
        return self

    def run(self, time: float) -> None:
        steps = math.ceil(time / self.interval)
        self.copies = self._evolved(self.copies, np.full(steps, time / steps), self.quotas)

    def chance_of_one_node(self) -> float:
        return float(self.copies.weights[np.diff(self.copies.offsets) == 1].sum())

    def chance_of_each_node(self) -> np.ndarray:
        """That it is the whole dual."""
        members, offsets, weights = self.copies
        alone = np.diff(offsets) == 1
        return np.bincount(members[offsets[:-1][alone]], weights[alone], self.process.n)

    def mean_by_size(self, values: np.ndarray) -> float:
        return float(np.sum(self.copies.weights * values[np.diff(self.copies.offsets)]))

    def chance_within(self, landing: Landing) -> float:
        """That the dual lies within the seeds, one landing time from now. The ensemble itself stays as it is."""
        landed = self._evolved(self.copies, landing.spans, self.quotas, landing.promise)
        if not len(landed.weights):
            return 0.0
        return float(landed.weights[np.logical_and.reduceat(landing.seeds[landed.members], landed.offsets[:-1])].sum())

    def _evolved(
        self, copies: Copies, spans: np.ndarray, quotas: np.ndarray, promise: np.ndarray = _UNSTEERED
    ) -> Copies:
        word = self.rng.integers(2**64, dtype=np.uint64)
        copies, work = evolve(walk_of(self.process), copies, spans, quotas, promise, word, self.stop)
        self.work += work
        return copies


def reading_of(process: Process, sets: Sequence[Seeds]) -> Callable[[Ensemble], Any]:
    """What gives each set's fp from an ensemble."""
    if isinstance(sets, EveryNode):
        return Ensemble.chance_of_each_node
    readings = [
        partial(Ensemble.mean_by_size, values=seeds.fp_given_size(process))
        if isinstance(seeds, RandomSeeds)
        else partial(Ensemble.chance_within, landing=Landing.of(process, seeds))
        for seeds in sets
    ]
    return lambda ensemble: [read(ensemble) for read in readings]


def size_quotas(mixing: Mixing, copies_each: int) -> np.ndarray:
    """Every size gets the same work. So small sets get more copies, and there each step down is rarest."""
    usual = math.ceil(mixing.size) + 1
    quotas = np.r_[0, np.ceil(copies_each * usual / np.arange(1, usual + 1))]
    quotas[-1] *= _LARGE_SET_QUOTAS
    return quotas


def interval(process: Process, mixing: Mixing) -> float:
    """Between two resamplings."""
    return _BRANCHINGS_IN_AN_INTERVAL / (branching_rate(process) * mixing.size)


def branching_rate(process: Process) -> float:
    """Of one member. The size of the dual changes on the inverse of this time scale."""
    return 1 - 1 / process.rule.advantage
