"""Where the mutants start: on given nodes, on random ones, or on each node in turn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from fixmax.fixation.floats import SMALLEST_SOLVED
from fixmax.fixation.process import Process
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False)
class RandomSeeds:
    """k nodes, drawn anew for each run: uniformly, or for k = 1 with the given ``chances``."""

    k: int
    chances: np.ndarray | None = None

    def __len__(self) -> int:
        return self.k

    def running_sums(self) -> np.ndarray:
        """Of the chances, for kernels. Empty if they are uniform."""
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
        return float(np.quantile(fp, cls._EXEMPT, method="lower"))


def sum_over(seeds: Seeds, values: np.ndarray) -> float:
    """Of the seeds' values. For random seeds, its mean."""
    if isinstance(seeds, RandomSeeds):
        return seeds.k * float(np.average(values, weights=seeds.chances))
    return float(values[seeds].sum())


def neutral_fp(process: Process, seeds: Seeds) -> float:
    is_uniform = isinstance(seeds, RandomSeeds) and seeds.chances is None
    return len(seeds) / process.n if is_uniform else min(1.0, sum_over(seeds, process.pi))


def neutral_limit(process: Process, seeds: Seeds) -> float:
    """The same as a limit on fp, which a value that has underflowed cannot be."""
    fp = neutral_fp(process, seeds)
    return max(fp, SMALLEST_SOLVED) if process.sides.exchanged else fp


def one_by_one(sets: Sequence[Seeds], effort: Effort, work: Callable[[Seeds, Effort], Answer]) -> list[Answer]:
    """For a method that samples anew for each set. Each gets its own random numbers, and its share of the time."""
    answers = []
    for index, seeds in enumerate(sets):
        with progress.part(index / len(sets), (index + 1) / len(sets)):
            answers.append(work(seeds, effort.child(index).share(1 / (len(sets) - index))))
    return answers
