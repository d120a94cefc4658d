"""Where the mutants start: on given nodes, on random ones, or on each node in turn.

The nodes on which they start are the *seeds*.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.floats import SMALLEST_SOLVED
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

Start = TypeVar("Start")
Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False)
class RandomSeeds:
    """k nodes, drawn anew for each run: uniformly, or for k = 1 with the given ``chances``."""

    k: int
    chances: np.ndarray | None = None

    def __len__(self) -> int:
        return self.k

    def running_sums(self) -> np.ndarray:
        """Give the running sums of the chances, from which a kernel draws. They are empty for uniform seeds."""
        return np.empty(0) if self.chances is None else np.cumsum(self.chances)


Seeds = np.ndarray | RandomSeeds


class EveryNode(Sequence[np.ndarray]):
    """The n sets of one node. A method that knows this class answers for all of them in one run."""

    # The rarest nodes would take almost all the work, so a relative tolerance is not held to this share of them.
    _EXEMPT = 0.1

    def __init__(self, n: int) -> None:
        self.n = n

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, node: Any) -> Any:
        return np.array([range(self.n)[node]])

    @classmethod
    def least_that_counts(cls, fp: np.ndarray) -> float:
        """Give the smallest of the nodes' values to which a relative tolerance is held."""
        return float(np.quantile(fp, cls._EXEMPT, method="lower"))


def sum_over(seeds: Seeds, values: np.ndarray) -> float:
    """Sum the nodes' values over the seeds. For random seeds, give the mean of that sum."""
    if isinstance(seeds, RandomSeeds):
        return seeds.k * float(np.average(values, weights=seeds.chances))
    return float(values[seeds].sum())


def seeds_by_deme(process: Process, seeds: Seeds) -> np.ndarray:
    """Give the number of seeds in each deme, or its mean."""
    demes = process.demes
    if not isinstance(seeds, RandomSeeds):
        return demes.counts_of(seeds).astype(float)
    return demes.sizes * (seeds.k / process.n if seeds.chances is None else demes.to_groups(seeds.chances))


def neutral_fp(process: Process, seeds: Seeds) -> float:
    """Give the seeds' fixation probability at r = 1."""
    if isinstance(seeds, RandomSeeds) and seeds.chances is None:
        return len(seeds) / process.n  # π sums to 1, so it need not be solved for
    return min(1.0, sum_over(seeds, process.pi))


def neutral_limit(process: Process, seeds: Seeds) -> float:
    """Give the seeds' fp at r = 1 as a bound on their fp: a lower one above r = 1, and an upper one below."""
    fp = neutral_fp(process, seeds)
    if process.sides.favours_residents:
        return max(fp, SMALLEST_SOLVED)  # a value that has underflowed is no upper bound
    return fp


def one_by_one(sets: Sequence[Start], effort: Effort, work: Callable[[Start, Effort], Answer]) -> list[Answer]:
    """Call ``work`` for each seed set in turn, with its own random numbers and an even share of the time left."""
    answers = []
    for index, seeds in enumerate(sets):
        sets_left = len(sets) - index
        with progress.part(index / len(sets), (index + 1) / len(sets)):
            own_effort = effort.child(index).share(1 / sets_left)
            answers.append(work(seeds, own_effort))
    return answers
