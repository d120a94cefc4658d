"""The strategies of any objective that is the chance of meeting a random set of nodes."""

import numpy as np

from fixmax.errors import InputError
from fixmax.runtime.effort import Effort
from fixmax.selection.covering import above_one
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.task import Choice, Objective, Task


class Coverage(Objective):
    """A subclass may override a strategy where it has a shortcut, or where its value is no chance of meeting a set."""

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
