"""Strategies that search at the bias asked for: on exact values where those are cheap, and else on sampled sets."""

from dataclasses import replace

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice import solved_if_suitable
from fixmax.fixation.exact.iterative import Used
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.exact.table import ExactTable, fixation_table
from fixmax.fixation.floats import SMALLEST_SOLVED
from fixmax.fixation.methods import METHODS
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection.covering import above_one
from fixmax.selection.exhaustive import best_set, greedy_set
from fixmax.selection.heuristics.rankings import by_neutral_law, neutral_is_best
from fixmax.selection.racing import below_one
from fixmax.selection.task import Choice, Task

_NO_GUARANTEE = "For r < 1 these seeds come with no guarantee: the paper proves that no efficient method can give one."


def greedy(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    table = _exact_table(task, effort, smallest_size=1)
    if task.process.sides.exchanged:
        notify(_NO_GUARANTEE)
    if table:
        return Choice(greedy_set(table.values, task.k))
    return (below_one if task.process.sides.exchanged else above_one).greedy(task, effort)


def refined(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    if table := _exact_table(task, effort, smallest_size=task.k):
        if task.process.sides.exchanged:
            notify("For r < 1, refined has no guarantee in general; this graph is so small that every set was tried.")
        return _best_of(table, task.k)
    if task.process.sides.exchanged:
        notify(_NO_GUARANTEE)
        return below_one.refined(task, effort)
    return above_one.refined(task, effort)


def exhaustive(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    table = _exact_table(replace(task, method="exact"), effort, smallest_size=task.k)
    assert table, "the method 'exact' gives a table or raises"
    return _best_of(table, task.k)


def _exact_table(task: Task, effort: Effort, smallest_size: int) -> ExactTable | None:
    """The best set of the smallest size that is compared has the smallest value that must be accurate."""
    is_small, used = task.process.n <= METHODS[task.method].exact_nodes, _best_entry(smallest_size)
    table = solved_if_suitable(
        lambda budget: fixation_table(task.process, budget, used), task.method, is_small, effort.budget
    )
    if table and table.values[_best_entry(smallest_size)(table.values)] < SMALLEST_SOLVED:
        if task.method == "exact":
            raise ConvergenceError(
                "Every set's fp is too small for the exact solver. Use 'refined' with the method 'auto'."
            )
        return None
    return table


def _best_entry(size: int) -> Used:
    return lambda values: set_index(best_set(values, size))


def _best_of(table: ExactTable, k: int) -> Choice:
    nodes = best_set(table.values, k)
    return Choice(nodes, table.estimates([nodes])[0].high)
