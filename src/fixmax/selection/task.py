"""What a strategy is asked, and what it answers."""

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.process import Process
from fixmax.runtime.effort import Effort
from fixmax.selection.strategies import STRATEGIES


@dataclass(frozen=True)
class Task:
    process: Process
    k: int
    convention: str = "outgoing"  # which edges a centrality counts
    method: str = "auto"  # decides between exact values and samples


@dataclass(frozen=True)
class Choice:
    nodes: np.ndarray
    upper_bound: float | None = None  # on the fp of any k seeds


def choose(task: Task, strategy: str, effort: Effort) -> Choice:
    entry = STRATEGIES[strategy]
    return entry.choose(task, effort.child("choose", strategy, task.process.r if entry.bias_aware else None))
