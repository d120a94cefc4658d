"""Every node at once, and random seeds: chains that keep only running sums, since n counts for each would not fit."""

import numpy as np

from fixmax.fixation.dual.chains import Chains, Moments
from fixmax.fixation.dual.kernels import INNER, Schedule, Walk, advance, start
from fixmax.fixation.dual.schedule import node_schedule
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, RandomSeeds, neutral_fp
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import Effort

_BATCHES = 16  # in a round; each holds its own sums


class _Summed(Chains):
    by_size = np.empty(0)  # the fp that a dual of each size stands for; empty if each node is counted

    def restart(self) -> None:
        super().restart()
        self.started, self.finished, self.sums = 0, 0, np.zeros((5, len(self.neutral)))

    def moments(self) -> Moments:
        schedule, by_size, below_one = self.schedule, self.by_size, bool(self.process.r < 1)

        def run(batch: np.ndarray, stop: np.ndarray) -> tuple[int, np.ndarray]:
            return _sum_chains(self.walk, schedule, by_size, below_one, batch, stop)

        # Chains that an earlier time limit cut short are made up for by new ones.
        first, self.started = self.started, self.started + self.chains - self.finished
        batches = np.array_split(self.words(self.started)[first:], _BATCHES)
        for finished, sums in self.effort.budget.run(run, batches, "scoring chains"):
            self.finished += finished
            self.sums += sums
        means, squares = self.sums[:2] / max(1, self.finished), self.sums[2:4]
        spreads = np.sqrt(np.maximum(squares - self.finished * means**2, 0) / max(1, self.finished - 1))
        return Moments(self.finished, 1 - means if below_one else means, spreads, self.sums[4])


class NodeScorer(_Summed):
    """A lone mutant on v fixes if the dual holds v, or for r < 1 if it holds nothing else."""

    def __init__(self, process: Process, effort: Effort) -> None:
        super().__init__(process, process.neutral, effort)

    @property
    def schedule(self) -> Schedule:
        return node_schedule(super().schedule)

    def goals(self, fp: np.ndarray) -> np.ndarray:
        return self.effort.goal(np.maximum(fp, EveryNode.least_that_counts(fp)))


class RandomScorer(_Summed):
    """Only the size of the dual matters, so the seeds are never drawn."""

    def __init__(self, process: Process, seeds: RandomSeeds, effort: Effort) -> None:
        self.by_size, neutral = seeds.fp_given_size(process), neutral_fp(process, seeds)
        self.least = neutral if process.r >= 1 else 1 - neutral  # what a dual of one node gives
        super().__init__(process, np.array([neutral]), effort)


@kernel
def _sum_chains(
    walk: Walk, schedule: Schedule, by_size: np.ndarray, alone: bool, words: np.ndarray, stop: np.ndarray
) -> tuple[int, np.ndarray]:
    """How many chains finished, and sums over them: of inner and outer means, their squares, and if they differ."""
    width = 1 if len(by_size) else len(walk.neutral_cdf)
    sums = np.zeros((5, width))
    for chain in range(len(words)):
        counts = np.zeros((2, width))
        rng, members, status = start(walk, words[chain])
        size = U64(len(status))
        for look in range(schedule.samples + 1):
            span = schedule.spacing if look else schedule.burn_in
            rng, size, _ = advance(walk, members, status, size, rng, span, stop)
            if stopped(stop):
                return chain, sums
            if look:
                _count(members, status, size, by_size, alone, counts)
        for column in range(width):
            for side in range(2):
                mean = counts[side, column] / schedule.samples
                sums[side, column] += mean
                sums[2 + side, column] += mean * mean
            sums[4, column] += counts[0, column] != counts[1, column]
    return len(words), sums


@inlined
def _count(
    members: np.ndarray, status: np.ndarray, size: Word, by_size: np.ndarray, alone: bool, counts: np.ndarray
) -> None:
    marked = last_marked = 0
    for index in range(size):
        node = members[index]
        is_marked = status[node] == INNER
        marked += is_marked
        last_marked = node if is_marked else last_marked
        if not (len(by_size) or alone):
            counts[0, node] += is_marked
            counts[1, node] += 1
    if len(by_size):
        counts[0, 0] += by_size[marked]
        counts[1, 0] += by_size[size]
    elif alone:
        counts[0, last_marked] += marked == 1
        counts[1, last_marked] += np.int64(size) == 1
