"""A weighted ensemble of the dual, which keeps as many copies of the rare small sets as of the usual large ones."""

import math

import numpy as np

from fixmax.fixation.dual.pilot import Mixing
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.ensembles.kernels import Copies, evolve
from fixmax.fixation.process import Process
from fixmax.runtime.streams import Stream

_FIRST_CHAINS = 8.0  # run from all nodes; their copies have drifted apart long before any is looked at
_LARGE_SET_QUOTAS = 2  # for all sets of the usual size or more, in quotas of the size below
# A set of the usual size branches about this often between two resamplings. Rarer ones lose copies that were on their
# way down, and more frequent ones only cost time.
_BRANCHINGS_IN_AN_INTERVAL = 2.0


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
        cdf = walk_of(self.process).neutral_sums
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

    def _evolved(self, copies: Copies, spans: np.ndarray, quotas: np.ndarray) -> Copies:
        word = self.rng.integers(2**64, dtype=np.uint64)
        copies, work = evolve(walk_of(self.process), copies, spans, quotas, word, self.stop)
        self.work += work
        return copies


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
    return 1 - 1 / process.advantage
