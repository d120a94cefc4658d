"""One weighted ensemble of the dual: how it starts, how many copies each size of set gets, and what it shows."""

import math

import numpy as np

from fixmax.fixation.methods.dual.pilot import Mixing
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.methods.ensembles.kernels import Copies, evolve
from fixmax.fixation.model.process import Process
from fixmax.runtime.streams import Stream

_FIRST_CHAINS = 8.0  # run from all nodes; their copies have drifted apart long before any is looked at
_LARGE_SET_QUOTAS = 2  # the last quota is this many times larger, since it serves all sets past the usual size
# A set of the usual size branches about this often between two resamplings. Rarer resampling loses copies that were on
# their way down, and more frequent resampling only costs time.
_BRANCHINGS_IN_AN_INTERVAL = 2.0


class Ensemble:
    """Weighted copies of the dual. Call one of the two ``start_from`` methods, and then ``run``.

    ``mixing`` is what a trial run of the dual saw, such as its usual size. ``copies_each`` is about the quota of that
    size. Setting ``stop[0]`` interrupts a run. Otherwise the ensemble's whole course follows from ``stream``.
    """

    def __init__(self, process: Process, mixing: Mixing, copies_each: int, stream: Stream, stop: np.ndarray) -> None:
        self.process = process
        self.mixing = mixing
        self.stop = stop
        self.work = 0.0  # in events
        self.rng = stream.generator()
        self.quotas = _size_quotas(mixing, copies_each)
        self.resampling_interval = _resampling_interval(process, mixing)

    def start_from_all_nodes(self) -> "Ensemble":
        """Start from the set of all nodes, and let a few plain simulations shrink it to the usual size."""
        n = self.process.n
        everything = Copies(np.arange(n, dtype=np.uint32), np.array([0, n], np.int64), np.ones(1))
        self.copies = self._evolved(everything, np.array([self.mixing.burn_in]), np.array([_FIRST_CHAINS]))
        return self

    def start_from_one_node(self) -> "Ensemble":
        """Start each copy from a single node. The nodes are a systematic sample from π."""
        count = int(self.quotas[1])
        running_pi = walk_of(self.process).pi_sums
        marks = (np.arange(count) + self.rng.random()) / count * running_pi[-1]
        nodes = np.searchsorted(running_pi[:-1], marks, side="right")
        self.copies = Copies(nodes.astype(np.uint32), np.arange(count + 1, dtype=np.int64), np.full(count, 1 / count))
        return self

    def run(self, time: float) -> None:
        """Advance the copies by this much of the dual's time, resampling them at even intervals."""
        steps = math.ceil(time / self.resampling_interval)
        self.copies = self._evolved(self.copies, np.full(steps, time / steps), self.quotas)

    def chance_of_one_node(self) -> float:
        """Estimate the chance that the dual is now a single node, whichever it is."""
        is_single = np.diff(self.copies.offsets) == 1
        return float(self.copies.weights[is_single].sum())

    def chance_of_each_node(self) -> np.ndarray:
        """Estimate, for each node, the chance that the dual is now just that node."""
        members, offsets, weights = self.copies
        is_single = np.diff(offsets) == 1
        nodes = members[offsets[:-1][is_single]]
        return np.bincount(nodes, weights[is_single], self.process.n)

    def _evolved(self, copies: Copies, spans: np.ndarray, quotas: np.ndarray) -> Copies:
        """Give the copies after these spans of time, with a resampling before each, and count the work."""
        word = self.rng.integers(2**64, dtype=np.uint64)
        copies, work = evolve(walk_of(self.process), copies, spans, quotas, word, self.stop)
        self.work += work
        return copies


def _size_quotas(mixing: Mixing, copies_each: int) -> np.ndarray:
    """Give the number of copies for each size of set, from 0 to just past the usual size.

    Every size gets the same work. So small sets get more copies, and there each step down is rarest.
    """
    last_size = math.ceil(mixing.size) + 1
    sizes = np.arange(1, last_size + 1)
    quotas = np.r_[0, np.ceil(copies_each * last_size / sizes)]
    quotas[-1] *= _LARGE_SET_QUOTAS
    return quotas


def _resampling_interval(process: Process, mixing: Mixing) -> float:
    """Give the longest time between two resamplings."""
    branching_rate = 1 - 1 / process.advantage  # of one member
    return _BRANCHINGS_IN_AN_INTERVAL / (branching_rate * mixing.size)
