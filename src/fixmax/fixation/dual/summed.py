"""Every node at once, and random seeds: chains that keep only running sums, since n counts for each would not fit."""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.dual.chains import Chains, Moments
from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.schedule import node_schedule
from fixmax.fixation.dual.walk import Walk, advance, start
from fixmax.fixation.floats import SMALLEST_SOLVED
from fixmax.fixation.process import Process
from fixmax.fixation.rules.members import INNER
from fixmax.fixation.sampling import Intervals
from fixmax.fixation.starts import EveryNode, RandomSeeds, neutral_fp
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import in_batches


class Counting(NamedTuple):
    """What a look adds: to one column for the size of the dual, or else to a column for a member."""

    by_size: np.ndarray  # may be empty
    by_node: np.ndarray  # if this is empty too, each node has a column of its own, and counts 1
    only_alone: bool  # a member counts only when it is the whole set


class _Summed(Chains):
    """The sums are of the mutants' chances."""

    def __init__(
        self, process: Process, neutral: np.ndarray, effort: Effort, by_size: Any = (), by_node: Any = ()
    ) -> None:
        # A lone mutant of the weaker type fixes if the dual misses all other nodes.
        self.counting = Counting(np.array(by_size, float), np.array(by_node, float), process.sides.exchanged)
        super().__init__(process, neutral, effort)

    def clear(self) -> None:
        super().clear()
        self.finished, self.sums = 0, np.zeros((5, len(self.neutral)))

    def add(self, numbers: range) -> Moments:
        schedule, columns = self.schedule, len(self.neutral)

        def run(batch: np.ndarray, stop: np.ndarray) -> tuple[int, np.ndarray]:
            return _sum_chains(self.walk, schedule, self.counting, columns, batch, stop)

        for finished, sums in self.effort.time_limit.run(
            run, in_batches(self.words(numbers.stop)[numbers.start :]), "scoring chains"
        ):
            self.finished += finished
            self.sums += sums
        means, squares = self.sums[:2] / max(1, self.finished), self.sums[2:4]
        spreads = np.sqrt(np.maximum(squares - self.finished * means**2, 0) / max(1, self.finished - 1))
        return Moments(self.finished, self.process.sides.other_view(means), spreads, self.sums[4])


class NodeScorer(_Summed):
    def __init__(self, process: Process, effort: Effort) -> None:
        super().__init__(process, np.maximum(process.pi, SMALLEST_SOLVED * process.sides.exchanged), effort)

    @property
    def schedule(self) -> Schedule:
        return node_schedule(super().schedule)

    def goals(self, seen: Intervals) -> tuple[Any, Any]:
        return super().goals(seen._replace(value=np.maximum(seen.value, EveryNode.least_that_counts(seen.value))))


class RandomScorer(_Summed):
    """The seeds are never drawn. Uniform ones meet the dual with a chance that depends only on its size."""

    def __init__(self, process: Process, seeds: RandomSeeds, effort: Effort) -> None:
        n, sides, neutral = process.n, process.sides, np.array([neutral_fp(process, seeds)])
        if seeds.chances is not None:
            self.least = float(sides.other_view(seeds.chances).min())
            super().__init__(process, neutral, effort, by_node=seeds.chances)
            return
        fitter, taken = sides.other_view(seeds.k, n), np.arange(n)
        met = 1 - np.r_[1, np.cumprod(np.maximum(n - fitter - taken, 0) / (n - taken))]
        self.least = met[1]
        super().__init__(process, neutral, effort, by_size=sides.other_view(met))


@kernel
def _sum_chains(
    walk: Walk, schedule: Schedule, counting: Counting, columns: int, words: np.ndarray, stop: np.ndarray
) -> tuple[int, np.ndarray]:
    """How many chains finished, and sums over them: of inner and outer means, their squares, and if they differ."""
    sums = np.zeros((5, columns))
    for chain in range(len(words)):
        counts = np.zeros((2, columns))
        rng, members, status = start(walk, words[chain])
        size = U64(len(status))
        for look in range(schedule.samples + 1):
            span = schedule.spacing if look else schedule.burn_in
            rng, size, _ = advance(walk, members, status, size, rng, span, stop)
            if stopped(stop):
                return chain, sums
            if look:
                _count(members, status, size, counting, counts)
        for column in range(columns):
            for side in range(2):
                mean = counts[side, column] / schedule.samples
                sums[side, column] += mean
                sums[2 + side, column] += mean * mean
            sums[4, column] += counts[0, column] != counts[1, column]
    return len(words), sums


@inlined
def _count(members: np.ndarray, status: np.ndarray, size: Word, counting: Counting, counts: np.ndarray) -> None:
    marked = 0
    if len(counting.by_size) or counting.only_alone:
        for index in range(size):
            marked += status[members[index]] == INNER
    if len(counting.by_size):
        counts[0, 0] += counting.by_size[marked]
        counts[1, 0] += counting.by_size[size]
    elif marked <= 1:
        outer_counts = np.int64(size) == 1 or not counting.only_alone
        for index in range(size):
            node = members[index]
            column, worth = (np.uint32(0), counting.by_node[node]) if len(counting.by_node) else (node, 1.0)
            counts[0, column] += worth * (status[node] == INNER)
            counts[1, column] += worth * outer_counts
