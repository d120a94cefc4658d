"""Every node at once, and random seeds: chains that keep only running sums, since n counts for each would not fit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.chains import Chains, Moments
from fixmax.fixation.methods.dual.kernels import Schedule
from fixmax.fixation.methods.dual.schedule import node_schedule
from fixmax.fixation.methods.dual.walk import Walk, advance, start
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules.members import INNER
from fixmax.fixation.model.starts import EveryNode, RandomSeeds, Seeds, neutral_fp
from fixmax.fixation.shared.floats import SMALLEST_SOLVED
from fixmax.fixation.shared.sampling import Seen
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import in_batches


class Counting(NamedTuple):
    """What a look adds to the counts, which have a column for each quantity that is estimated.

    - With ``by_size``, there is one column, and a set adds the entry for its size.
    - With ``by_node``, there is one column, and each member adds its own entry.
    - If both are empty, each node has a column, and each member adds 1 to its own.
    """

    by_size: np.ndarray
    by_node: np.ndarray
    only_alone: bool  # a member counts only when it is the whole set


class _Summed(Chains):
    """Chains that are kept only as the sums that ``_sum_chains`` gives. The sums are of the mutants' chances."""

    def __init__(
        self,
        process: Process,
        neutral_fps: np.ndarray,
        effort: Effort,
        sets: Sequence[Seeds] = (),
        by_size: Any = (),
        by_node: Any = (),
    ) -> None:
        # A lone mutant of the weaker type fixes if the dual misses all other nodes.
        self.counting = Counting(np.array(by_size, float), np.array(by_node, float), process.sides.favours_residents)
        super().__init__(process, neutral_fps, effort, sets)

    def clear(self) -> None:
        super().clear()
        self.finished = 0
        self.sums = np.zeros((5, len(self.neutral_fps)))

    def add(self, numbers: range) -> Moments:
        schedule = self.schedule
        columns = len(self.neutral_fps)

        def run(batch: np.ndarray, stop: np.ndarray) -> tuple[int, np.ndarray]:
            return _sum_chains(self.walk, schedule, self.counting, columns, batch, stop)

        words = self.words(numbers.stop)[numbers.start :]
        for finished, sums in self.effort.time_limit.run(run, in_batches(words), "scoring chains"):
            self.finished += finished
            self.sums += sums
        means = self.sums[:2] / max(1, self.finished)
        squares = self.sums[2:4]
        parted = self.sums[4]
        variances = np.maximum(squares - self.finished * means**2, 0) / max(1, self.finished - 1)
        return Moments(self.finished, self.process.sides.other_view(means), np.sqrt(variances), parted)


class NodeScorer(_Summed):
    """Scores each node as the only seed, all on the same chains."""

    def __init__(self, process: Process, effort: Effort) -> None:
        # Below r = 1, π is an upper bound on fp, which a value that has underflowed cannot be.
        floor = SMALLEST_SOLVED if process.sides.favours_residents else 0.0
        super().__init__(process, np.maximum(process.pi, floor), effort)

    @property
    def schedule(self) -> Schedule:
        return node_schedule(super().schedule)

    def goals(self, seen: Seen) -> tuple[Any, Any]:
        """Give the usual goals, but treat the rarest nodes as if their fp were the least that counts."""
        raised = np.maximum(seen.value, EveryNode.least_that_counts(seen.value))
        return super().goals(replace(seen, value=raised))


class RandomScorer(_Summed):
    """Scores random seeds without ever drawing them: each look adds the exact chance that they fix, given the dual."""

    def __init__(self, process: Process, seeds: RandomSeeds, effort: Effort) -> None:
        sides = process.sides
        neutral_fps = np.array([neutral_fp(process, seeds)])
        if seeds.chances is None:
            met = _chances_of_meeting(process.n, sides.other_view(seeds.k, process.n))
            self.least_score = met[1]
            super().__init__(process, neutral_fps, effort, [seeds], by_size=sides.other_view(met))
        else:
            self.least_score = float(sides.other_view(seeds.chances).min())
            super().__init__(process, neutral_fps, effort, [seeds], by_node=seeds.chances)


def _chances_of_meeting(n: int, drawn: int) -> np.ndarray:
    """Give, for each size from 0 to n, the chance that so many uniformly ``drawn`` nodes meet a set of that size."""
    earlier_members = np.arange(n)
    next_is_missed = np.maximum(n - drawn - earlier_members, 0) / (n - earlier_members)
    all_are_missed = np.r_[1, np.cumprod(next_is_missed)]
    return 1 - all_are_missed


@kernel
def _sum_chains(
    walk: Walk, schedule: Schedule, counting: Counting, columns: int, words: np.ndarray, stop: np.ndarray
) -> tuple[int, np.ndarray]:
    """Run a chain for each word. Give the number that finished, and five rows of sums over them.

    Rows 0 and 1 sum the chains' inner and outer means, and rows 2 and 3 the squares of those. Row 4 counts the chains
    in which the two means differ.
    """
    sums = np.zeros((5, columns))
    for chain in range(len(words)):
        counts = np.zeros((2, columns))
        rng, members, status = start(walk, words[chain])
        size = U64(len(status))
        for look in range(schedule.samples + 1):
            span = schedule.spacing if look else schedule.burn_in  # look 0 only ends the burn-in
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
    """Add one look to the counts, whose row 0 is for the inner set and row 1 for the outer."""
    marked = 0  # the size of the inner set; left at 0 where it does not matter
    if len(counting.by_size) or counting.only_alone:
        for index in range(size):
            marked += status[members[index]] == INNER
    if len(counting.by_size):
        counts[0, 0] += counting.by_size[marked]
        counts[1, 0] += counting.by_size[size]
    elif marked <= 1:  # otherwise members count only alone, and neither set is a single node
        outer_counts = np.int64(size) == 1 or not counting.only_alone
        for index in range(size):
            node = members[index]
            if len(counting.by_node):
                column = np.uint32(0)
                worth = counting.by_node[node]
            else:
                column = node
                worth = 1.0
            counts[0, column] += worth * (status[node] == INNER)
            counts[1, column] += worth * outer_counts
