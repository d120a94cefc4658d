"""Strategies that search at the bias asked for: on exact values where those are cheap, and else on sampled sets."""

from dataclasses import replace

from fixmax.fixation.exact.iterative import Used
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.exact.table import ExactTable, fixation_table, table_if_solvable
from fixmax.fixation.methods import EXACT_LIMIT, METHODS
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection import above_one, below_one
from fixmax.selection.exhaustive import best_set, greedy_set
from fixmax.selection.rankings import by_neutral_law, neutral_is_best
from fixmax.selection.task import Choice, Task

_NO_GUARANTEE = "For r < 1 these seeds come with no guarantee: the paper proves that no efficient method can give one."


def greedy(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    table = _exact_table(task, effort, smallest_size=1)
    if task.process.r < 1:
        notify(_NO_GUARANTEE)
    if table:
        return Choice(greedy_set(table.values, task.k))
    return (below_one if task.process.r < 1 else above_one).greedy(task, effort)


def refined(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    if table := _exact_table(task, effort, smallest_size=task.k) or _table_in_place_of_rough_samples(task, effort):
        if task.process.r < 1:
            notify("For r < 1, refined has no guarantee in general; this graph is so small that every set was tried.")
        return _best_of(table, task.k)
    if task.process.r < 1:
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
    solve = fixation_table if task.method == "exact" else table_if_solvable
    if task.method != "exact" and task.process.n > METHODS[task.method].exact_nodes:
        return None
    return solve(task.process, effort.budget, _best_entry(smallest_size))


def _table_in_place_of_rough_samples(task: Task, effort: Effort) -> ExactTable | None:
    """The solver's largest graphs take up to a minute, which pays only where samples would choose badly."""
    within_reach = task.method == "auto" and METHODS["auto"].exact_nodes < task.process.n <= EXACT_LIMIT
    if within_reach and task.process.r < 1 and below_one.is_rough(task, effort):
        return table_if_solvable(task.process, effort.budget, _best_entry(task.k))
    return None


def _best_entry(size: int) -> Used:
    return lambda values: set_index(best_set(values, size))


def _best_of(table: ExactTable, k: int) -> Choice:
    nodes = best_set(table.values, k)
    return Choice(nodes, table.estimates([nodes])[0].high)
