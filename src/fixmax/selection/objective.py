"""What seeds are chosen for. ``fixation_objective.py`` has the default, the fixation probability."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import above_one
from fixmax.selection.covering.source import SetSource
from fixmax.selection.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task


class Objective(ABC):
    """A value from 0 to 1 for each seed set, which one more seed never lowers.

    A subclass must:

    1. Set ``name``.
    2. Implement ``score``, which estimates the value of seed sets.
    3. Implement ``sets_to_cover``, which supplies random sets of nodes. A seed set's value must be the chance that it
       meets such a set. If the chance is higher, the upper bound still holds.
    4. Implement ``worths``, which says roughly how good each node is by itself.
    5. Be hashable, and equal only to an objective that gives the same values, since samples are reused on that basis.

    That is enough for greedy, the swaps, candidates, given nodes, costs, the upper bound and ``fewest``.

    It may also:

    6. Override ``greedy``, ``refined``, ``exhaustive`` and ``neutral``, the strategies of those names, where it has a
       shortcut or where its value is no chance of meeting a set.
    7. Override ``bound_on_own_value``, for an upper bound where there is nothing to choose.
    8. Help ``fewest`` through ``is_solved``, ``worths_for_a_guess``, ``deciding_nodes`` and
       ``only_all_nodes_reach_one``.
    """

    name: str  # of the value, for messages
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

    def greedy(self, task: Task, effort: Effort) -> Choice:
        """Add, one at a time, the node that raises the value most."""
        if task.menu.leaves_no_choice:
            return Choice(np.flatnonzero(task.menu.is_open))
        return above_one.greedy(task, effort)

    def refined(self, task: Task, effort: Effort) -> Choice:
        """Give the best choice that can be found, with an upper bound on the value of any choice."""
        if task.menu.leaves_no_choice:
            return Choice(np.flatnonzero(task.menu.is_open))
        return above_one.refined(task, effort)

    def exhaustive(self, task: Task, effort: Effort) -> Choice:
        """Give the best of all choices. That takes the exact value of every seed set."""
        raise InputError(f"The strategy 'exhaustive' does not apply to {self.name}. Use the strategy 'refined'.")

    def neutral(self, task: Task, effort: Effort) -> Choice:
        """Give the choice with the highest summed worth, best node first."""
        nodes, _ = best_by_worth(self.worths(task.process), task.menu)
        return Choice(nodes)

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
