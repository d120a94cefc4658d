"""Strategies that search at the bias asked for: on exact values where those are cheap, and else on sampled sets."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import ModuleType

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice.methods import Question, Search, why_no_dual
from fixmax.fixation.choice.plan import Plan, plan_for, solve_as_last_resort, solve_first
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.exact.table import ExactTable, fixation_table
from fixmax.fixation.floats import SMALLEST_SOLVED
from fixmax.fixation.process import Process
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


_SEARCHES = {Search.COVERAGE: above_one, Search.RACES: below_one, Search.PROPOSALS: both_sides}


def greedy(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    plan = plan_for(task.process, Question.SEEDS, task.method, effort)
    # The first step compares the smallest values.
    first_step = replace(task.menu, spend=1, costs=np.ones(task.process.n), is_candidate=task.menu.is_open)
    solve = partial(_exact_table, task.process, first_step)
    table = solve_first(plan, solve, effort)
    _say_if_unguaranteed(task)
    if table is None:
        choice = _search_on_samples(plan).greedy(task, effort)
        table = _table_if_doubtful(choice, plan, solve, effort)
        if table is None:
            return choice
    return Choice(greedy_set(table.values, task.menu))


def refined(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    plan = plan_for(task.process, Question.SEEDS, task.method, effort)
    solve = partial(_exact_table, task.process, task.menu)
    table = solve_first(plan, solve, effort)
    if table is not None:
        if task.process.sides.exchanged:
            notify("For r < 1, refined has no guarantee in general; this graph is so small that every set was tried.")
        return _best_of(table, task.menu)
    _say_if_unguaranteed(task)
    choice = _search_on_samples(plan).refined(task, effort)
    table = _table_if_doubtful(choice, plan, solve, effort)
    return choice if table is None else _best_of(table, task.menu)


def exhaustive(task: Task, effort: Effort) -> Choice:
    if neutral_is_best(task):
        return by_neutral_law(task, effort)
    plan = plan_for(task.process, Question.SEEDS, "exact", effort)
    table = solve_first(plan, partial(_exact_table, task.process, task.menu), effort)
    assert table, "the method 'exact' gives a table or raises"
    return _best_of(table, task.menu)


def _search_on_samples(plan: Plan) -> ModuleType:
    search = plan.samplers[-1].search
    assert search
    return _SEARCHES[search]


def _say_if_unguaranteed(task: Task) -> None:
    if task.process.sides.exchanged and task.process.rule.name == PAPER_RULE:
        notify(
            "For r < 1 these seeds come with no guarantee: "
            "the paper proves that no efficient method can give one on every graph, unless P = NP."
        )
    elif task.process.sides.exchanged:
        notify("For r < 1 these seeds come with no guarantee.")
    elif not task.process.has_dual:
        notify(f"{why_no_dual(task.process)}, these seeds come with no guarantee.")


def _table_if_doubtful(
    choice: Choice, plan: Plan, solve: Callable[[Effort], ExactTable], effort: Effort
) -> ExactTable | None:
    """Give the exact values to choose from instead, if the choice is doubtful. If there are none, say that it is."""
    if not choice.is_doubtful:
        return None
    table = solve_as_last_resort(plan, solve, effort)
    if table is None:
        notify(UNTRUSTED_RACES)
    return table


def _exact_table(process: Process, menu: Menu, effort: Effort) -> ExactTable:
    """The best choice from this menu has the smallest value that must be accurate."""

    def best_entry(values: np.ndarray) -> int:
        return set_index(menu.with_given(best_set(values, menu)))

    table = fixation_table(process, effort.time_limit, best_entry)
    if table.values[best_entry(table.values)] < SMALLEST_SOLVED:
        raise ConvergenceError("Every set's fp is too small for the exact solver.")
    return table


def _best_of(table: ExactTable, menu: Menu) -> Choice:
    nodes = best_set(table.values, menu)
    return Choice(nodes, table.estimates([menu.with_given(nodes)])[0].high)
