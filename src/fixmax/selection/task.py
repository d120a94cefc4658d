"""What seeds are chosen for, what a strategy is asked, what it answers, and how it is called."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.shared.intervals import Estimate
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering.source import SetSource
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES


class Objective(ABC):
    """A value from 0 to 1 for each seed set, which one more seed never lowers.

    A subclass must:

    1. Set ``name``.
    2. Implement ``score``, which estimates the value of seed sets.
    3. Implement ``sets_to_cover``, which supplies random sets of nodes. A seed set's value must be the chance that it
       meets such a set. If the chance is higher, the upper bound still holds.
    4. Implement ``worths``, which says roughly how good each node is by itself.
    5. Be hashable, and equal only to an objective that gives the same values, since samples are reused on that basis.

    With the four strategies of ``objectives/coverage.py``, that is enough for greedy,
    the swaps, candidates, given nodes, costs, the upper bound and ``fewest``.

    It may also:

    6. Override ``bound_on_own_value``, for an upper bound where there is nothing to choose.
    7. Help ``fewest`` through ``is_solved``, ``worths_for_a_guess``, ``deciding_nodes`` and
       ``only_all_nodes_reach_one``.
    """

    name: str  # of the value, for messages
    horizon: Any  # the time at which mutants are counted, or None for fixation
    only_all_nodes_reach_one = False  # true if a seed set that lacks any of the deciding nodes has a value below 1

    @abstractmethod
    def score(self, process: Process, seed_sets: Sequence[np.ndarray], method: str, effort: Effort) -> list[Estimate]:
        """Estimate the value of each seed set, with random numbers from the effort's stream alone."""

    @abstractmethod
    def sets_to_cover(self, process: Process, effort: Effort) -> SetSource:
        """Give the source of the random sets that seeds should meet."""

    @abstractmethod
    def worths(self, process: Process) -> np.ndarray:
        """Give each node's value as the only seed when there is no bias, or a guess at it.

        A search breaks ties by these, and takes the nodes of highest worth as one of its starts.
        """

    @abstractmethod
    def greedy(self, task: Task, effort: Effort) -> Choice: ...

    @abstractmethod
    def refined(self, task: Task, effort: Effort) -> Choice: ...

    @abstractmethod
    def exhaustive(self, task: Task, effort: Effort) -> Choice: ...

    @abstractmethod
    def neutral(self, task: Task, effort: Effort) -> Choice: ...

    def bound_on_own_value(self, process: Process, seeds: np.ndarray, score: Estimate) -> float | None:
        """Give a one-sided 99.9% bound on the value of these very seeds from their score, or None if none is known."""
        return score.high if score.method == "exact" else None

    def deciding_nodes(self, process: Process) -> np.ndarray:
        """Tell for each node whether seeding it can change the value."""
        return np.ones(process.n, bool)

    def is_solved(self, task: Task, effort: Effort) -> bool:
        """Tell whether the task's scores will be exact, so that amounts to spend can be told apart however close."""
        return False

    def worths_for_a_guess(self, process: Process, time_limit: TimeLimit) -> np.ndarray | None:
        """Give worths from whose sum ``fewest`` guesses what to spend. With None, it starts from one seed."""
        return None


@dataclass(frozen=True)
class Task:
    """Choose from this menu the seeds that give the objective its highest value on this process."""

    process: Process
    menu: Menu
    objective: Objective
    convention: str = "outgoing"  # which edges a centrality counts
    method: str = "auto"  # decides between exact values and samples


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
