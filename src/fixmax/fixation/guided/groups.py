"""Groups of guided runs. Each group gives an estimate of fp whose mean is right, whatever the guide."""

import math
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
from scipy import special

from fixmax.fixation.dual.pilot import patience
from fixmax.fixation.guided import kernels
from fixmax.fixation.process import Process
from fixmax.fixation.starts import RandomSeeds, Seeds, sum_over
from fixmax.matrices import of_each_copier, row_shares, row_sums
from fixmax.network import Network
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

_WHOLE_SHARE = 2.0**62
SMALLEST_SHARE = 1e-15  # of a node's weight; an edge with less would lose its digits as a whole number
_PATIENCE = 100  # times the usual work; a group that needs more is stuck
# The mean misfit of a run, past which the guide may miss the likely route to fixation. On 2,000 seed sets of graphs of
# twin classes, every interval that missed by a factor of two had more.
_MOST_MISFIT = 0.02
_MOST_BYTES = 2**27  # of one group's runs


def can_guide(process: Process) -> bool:
    return all(row_shares(weights).min() >= SMALLEST_SHARE for weights in process.weights)


def log_promise(level: float) -> float:
    """log(e^level - 1), for any size of level."""
    return level + math.log(-math.expm1(-level))


class Groups:
    """Runs groups on one process, under one guide. ``spent`` counts the work, in events of the dual."""

    def __init__(self, process: Process, pulls: np.ndarray) -> None:
        self.process, self.pulls, self.top = process, pulls, float(pulls.sum())
        self.terrain, self.spent = _terrain(process, pulls), 0
        self.most_runs = max(1, _MOST_BYTES // process.n)
        self._runs = 0
        self._misfit = 0.0

    @property
    def misfit(self) -> float:
        """The mean misfit of the runs so far."""
        return self._misfit / max(1, self._runs)

    @property
    def guide_is_poor(self) -> bool:
        """Tell whether the runs so far show a guide under which even runs that agree may be far too low."""
        return self.misfit > _MOST_MISFIT

    def level(self, seeds: Seeds) -> float:
        return sum_over(seeds, self.pulls)

    def log_guess(self, seeds: Seeds) -> float:
        """Of fp, by the guide alone."""
        return log_promise(self.level(seeds)) - log_promise(self.top)

    def events_in_a_run(self) -> float:
        """Roughly. Under an advantage a, about (a - 1) / (a + 1) more of the flips win a node than lose one."""
        n, advantage, leaving = self.process.n, self.process.advantage, self.process.drift.leaving
        churn = max(1.0, min(n, leaving.mean() / (self.process.pi @ leaving)))  # fast nodes flip back and forth
        flips_per_node = min(n, (advantage + 1) / (advantage - 1))
        return churn * flips_per_node * (n * kernels.WORK_IN_A_DRAW + len(self.terrain.copiers) / 2)

    def runs_within(self, events: float, seeds: Seeds, effort: Effort) -> int:
        """How many runs take about so many events, judged from two."""
        before = self.spent
        self.run([seeds] * 2, 1, effort.stream.child("cost"), effort.time_limit)
        return min(self.most_runs, math.ceil(2 * events / (self.spent - before or math.inf)) or 1)

    def run(
        self, starts: Sequence[Seeds], runs: int, stream: Stream, time_limit: TimeLimit, horizon: float = math.inf
    ) -> np.ndarray:
        """The logarithm of one group's estimate for each start. Not a number for a group that got stuck.

        The list is short if the time is up. Runs that stop at the level ``horizon`` take the guide's word for the
        rest of the way, which is good enough to compare seeds, but is no estimate.
        """

        most_work = int(_PATIENCE * self.events_in_a_run() * runs) + patience(self.process)

        def run_group(job: tuple[Seeds, np.uint64], stop: np.ndarray) -> tuple[float, int, float] | None:
            seeds, word = job
            types, log_weights = self._placed(seeds, runs, word)
            levels = self._levels(seeds, horizon)
            log_mean, work, misfit = kernels.run_group(self.terrain, types, log_weights, levels, most_work, word, stop)
            return None if stop[0] else (log_mean - log_promise(self.top), work, misfit)

        jobs = list(zip(starts, stream.words(len(starts)), strict=True))
        # Groups that overtook an unfinished one are left out, since how long a group takes is tied to its weight.
        finished = [result for result in takewhile(bool, time_limit.run(run_group, jobs, "guided runs")) if result]
        self.spent += sum(work for _, work, _ in finished)
        self._misfit += sum(misfit for _, _, misfit in finished)
        self._runs += runs * len(finished)
        return np.array([log_mean for log_mean, _, _ in finished])

    def _placed(self, seeds: Seeds, runs: int, word: np.uint64) -> tuple[np.ndarray, np.ndarray]:
        """Each run's mutants, and the logarithm of its first weight."""
        types = np.zeros((runs, self.process.n), np.uint8)
        if not isinstance(seeds, RandomSeeds):
            types[:, seeds] = 1
            return types, np.full(runs, log_promise(self.level(seeds)))
        if seeds.chances is not None:  # drawn by chance times promise, which leaves all runs the same weight
            log_appeals = np.log(seeds.chances) + self.pulls + np.log(-np.expm1(-self.pulls))
            total = special.logsumexp(log_appeals)
            types[
                np.arange(runs), np.random.default_rng(word).choice(self.process.n, runs, p=np.exp(log_appeals - total))
            ] = 1
            return types, np.full(runs, total)
        # The few sets with strong pulls make up most of the mean, so they are drawn more often, at a lower weight.
        others = (seeds.k - 1) * self.top / self.process.n
        appeals = np.exp(self.pulls - self.pulls.max()) * -np.expm1(-self.pulls - others)
        order = np.argsort(-appeals, kind="stable")
        log_weights = kernels.place_at_random(types, order, appeals[order], seeds.k, ~word)
        levels = np.einsum("ij,j->i", types, self.pulls)
        return types, log_weights + levels + np.log(-np.expm1(-levels))

    def _levels(self, seeds: Seeds, horizon: float) -> np.ndarray:
        """Evenly spaced in the logarithm of the promise. More keep the weights more even, but at each one a run must
        be loaded anew. So there are as many as that leaves cheap, from the root of the height to the height itself.
        """
        first, last = log_promise(self.level(seeds)), log_promise(min(horizon, self.top))
        height, loading = max(0, last - first), self.process.n + len(self.terrain.copiers) // 8
        cheap = self.events_in_a_run() * height / max(self.top, 1) / (4 * loading)
        levels = np.logaddexp(0, np.linspace(first, last, 2 + int(max(math.sqrt(height), min(height, cheap))))[1:])
        levels[-1] = horizon if horizon < self.top else math.inf
        return levels


def _terrain(process: Process, pulls: np.ndarray) -> kernels.Terrain:
    by_type, rates = process.weights[::-1], process.drift.rates
    shares = (np.column_stack([row_shares(weights) for weights in by_type]) * _WHOLE_SHARE).astype(np.int64)
    by_parent = np.argsort(rates.indices, kind="stable")
    zeros = np.zeros(process.n)
    factors = np.array([[zeros + 1, np.expm1(pulls), zeros], [np.exp(-pulls), zeros, -np.expm1(-pulls)]])
    return kernels.Terrain(
        np.r_[0, np.cumsum(np.bincount(rates.indices))].astype(np.uint32),
        of_each_copier(rates, np.arange(process.n, dtype=np.uint32))[by_parent],
        shares[by_parent],
        np.add.reduceat(shares[:, 0], rates.indptr[:-1]),
        np.column_stack([row_sums(weights) for weights in by_type]) / _WHOLE_SHARE,
        as_argument(process.rule.flip_rate),
        pulls,
        np.ascontiguousarray(factors.transpose(2, 0, 1)),
        np.uint64(math.ceil(math.log2(process.n) / 3)),  # about as many sections as blocks in one, and nodes in those
        _has_plain_ending(process.network),
    )


def _has_plain_ending(network: Network) -> bool:
    """Tell whether the misfit that the complete graph has at the end is harmless here too.

    With j residents left, the guided rates there are j / (j - 1) times the true ones. If every edge works both ways at
    one weight, a loss leaves two adjacent residents, which are as hard to win back as the guide believes.
    """
    weights = network.in_weights
    return bool(np.ptp(weights.data) == 0 and (weights != weights.T).nnz == 0)
