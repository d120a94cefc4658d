"""Where the mutants start: on given nodes, on random ones, or on each node in turn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fixmax.fixation.process import Process


@dataclass(frozen=True)
class RandomSeeds:
    """k nodes, drawn uniformly and anew for each run."""

    k: int

    def __len__(self) -> int:
        return self.k

    def fp_given_size(self, process: Process) -> np.ndarray:
        """For each size of the dual, the chance that the seeds meet it, or for r < 1 that they hold it."""
        n, taken = process.n, np.arange(process.n)
        if process.r < 1:
            return np.r_[1, np.cumprod(np.maximum(self.k - taken, 0) / (n - taken))]
        return np.r_[0, 1 - np.cumprod(np.maximum(n - self.k - taken, 0) / (n - taken))]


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


def neutral_fp(process: Process, seeds: Seeds) -> float:
    return len(seeds) / process.n if isinstance(seeds, RandomSeeds) else float(process.neutral[seeds].sum())
