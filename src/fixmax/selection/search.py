"""Strategies that search at the bias asked for: on exact values where those are cheap, and else on sampled sets."""

from contextlib import suppress
from dataclasses import replace
from types import ModuleType

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice import solved_if_suitable
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.exact.table import ExactTable, fixation_table
from fixmax.fixation.floats import SMALLEST_SOLVED
from fixmax.fixation.methods import EXACT_LIMIT, METHODS
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection import both_sides
from fixmax.selection.covering import above_one
from fixmax.selection.exhaustive import best_set, greedy_set
from fixmax.selection.heuristics.rankings import by_neutral_law, neutral_is_best
from fixmax.selection.menu import Menu
from fixmax.selection.racing import below_one
from fixmax.selection.task import Choice, Task

UNTRUSTED_RACES = (
    "At this handicap, guided runs cannot be trusted to rank seed sets on this graph, "
    "so these seeds may be far from the best."
)


def greedy(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    # The first step compares the smallest values.
    first_step = replace(task.menu, spend=1, costs=np.ones(task.process.n), is_candidate=task.menu.is_open)
    table = _exact_table(task, effort, first_step)
    _say_if_unguaranteed(task)
    if not table:
        choice = _sampling(task).greedy(task, effort)
        table = _table_if_doubtful(choice, task, effort, first_step)
        if not table:
            return choice
    return Choice(greedy_set(table.values, task.menu))


def refined(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    if table := _exact_table(task, effort, task.menu):
        if task.process.sides.exchanged:
            notify("For r < 1, refined has no guarantee in general; this graph is so small that every set was tried.")
        return _best_of(table, task.menu)
    _say_if_unguaranteed(task)
    choice = _sampling(task).refined(task, effort)
    table = _table_if_doubtful(choice, task, effort, task.menu)
    return _best_of(table, task.menu) if table else choice


def exhaustive(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    table = _exact_table(replace(task, method="exact"), effort, task.menu)
    assert table, "the method 'exact' gives a table or raises"
    return _best_of(table, task.menu)


def _sampling(task: Task) -> ModuleType:
    return both_sides if not task.process.has_dual else below_one if task.process.sides.exchanged else above_one


def _say_if_unguaranteed(task: Task) -> None:
    if task.process.sides.exchanged and task.process.rule.name == PAPER_RULE:
        notify(
            "For r < 1 these seeds come with no guarantee: "
            "the paper proves that no efficient method can give one on every graph, unless P = NP."
        )
    elif task.process.sides.exchanged:
        notify("For r < 1 these seeds come with no guarantee.")
    elif not task.process.has_dual:
        notify("With biases on both sides of 1, these seeds come with no guarantee.")


def _table_if_doubtful(choice: Choice, task: Task, effort: Effort, menu: Menu) -> ExactTable | None:
    """Give the exact values to choose from instead, if the choice is doubtful. If there are none, say that it is."""
    if not choice.is_doubtful:
        return None
    if task.method == "auto" and task.process.n <= EXACT_LIMIT:
        with suppress(ConvergenceError):
            return _exact_table(replace(task, method="exact"), effort, menu)
    notify(UNTRUSTED_RACES)
    return None


def _exact_table(task: Task, effort: Effort, menu: Menu) -> ExactTable | None:
    """The best choice from this menu has the smallest value that must be accurate."""

    def best_entry(values: np.ndarray) -> int:
        return set_index(menu.with_given(best_set(values, menu)))

    is_small = task.process.n <= METHODS[task.method].exact_nodes
    table = solved_if_suitable(
        lambda budget: fixation_table(task.process, budget, best_entry), task.method, is_small, effort.budget
    )
    if table and table.values[best_entry(table.values)] < SMALLEST_SOLVED:
        if task.method == "exact":
            raise ConvergenceError(
                "Every set's fp is too small for the exact solver. Use 'refined' with the method 'auto'."
            )
        return None
    return table


def _best_of(table: ExactTable, menu: Menu) -> Choice:
    nodes = best_set(table.values, menu)
    return Choice(nodes, table.estimates([menu.with_given(nodes)])[0].high)
