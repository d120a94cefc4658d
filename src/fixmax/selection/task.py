"""What a strategy is asked, what it answers, and how it is called."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from fixmax.fixation.process import Process, kept
from fixmax.lazy import lazy
from fixmax.runtime.effort import Effort
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES

if TYPE_CHECKING:
    from fixmax.selection.objective import Objective

_fixation = lazy("fixmax.selection.fixation_objective:Fixation")  # loaded late, since its searches import this file


@dataclass(frozen=True)
class Task:
    """Choose from this menu the seeds that give the objective its highest value on this process."""

    process: Process
    menu: Menu
    convention: str = "outgoing"  # which edges a centrality counts
    method: str = "auto"  # decides between exact values and samples
    objective: Objective = field(default_factory=_fixation)


@dataclass(frozen=True)
class Choice:
    """The seeds that a strategy chose, and what it learnt on the way."""

    nodes: np.ndarray  # from a strategy, without the given ones; from ``choose``, led by them
    upper_bound: float | None = None  # on the value of any choice from the menu
    is_doubtful: bool = False  # the search could not tell good sets from bad ones


def choose(task: Task, strategy: str, effort: Effort) -> Choice:
    """Run the strategy of this name, on random numbers of its own. The given nodes lead the answer."""
    task = replace(task, menu=task.menu.with_free_nodes_given())
    entry = STRATEGIES[strategy]
    purpose = entry.shares_samples_with or strategy
    bias_name = task.process.bias_name if entry.bias_aware else None
    choice = entry.choose(task, effort.child("choose", purpose, bias_name))
    return replace(choice, nodes=task.menu.with_given(choice.nodes))


Sampled = TypeVar("Sampled")


def shared_samples(task: Task, effort: Effort, sample: Callable[[], Sampled]) -> Sampled:
    """Call ``sample``, unless the last strategy drew the very same samples. They are large, so only those are kept."""
    latest = _latest_samples(task.process)
    key = (task.objective, task.menu, effort.stream, effort.tol)
    if key not in latest:
        latest.clear()
        latest[key] = sample()
    return latest[key]


@kept
def _latest_samples(process: Process) -> dict[Hashable, Any]:
    return {}
