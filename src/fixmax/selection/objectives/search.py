"""The strategies that search for the highest fixation probability (fp).

With no bias, fp is the sum of π over the seeds, and no search is needed. Otherwise they follow the stages of the plan
(see ``fixation/choice/plan.py``):

1. On a small graph, or one with few classes of twins, choose from a table of every seed set's exact fp.
2. Otherwise search on samples, in the way that suits the bias.
3. If that search doubts its own choice, use the table after all, provided that the solver can make it.
   Failing that, where the chains had not mixed, forward runs compare its choice with a few others.
"""

from dataclasses import replace
from functools import partial
from types import ModuleType

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice.methods import Question, Search, why_no_dual
from fixmax.fixation.choice.plan import Plan, plan_for, solve_as_last_resort, solve_first
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.methods.exact.table import ExactTable, fixation_table
from fixmax.fixation.methods.twins.table import CountTable, count_table
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rule_names import PAPER_RULE
from fixmax.fixation.shared.floats import SMALLEST_SOLVED, UNDERFLOW
from fixmax.fixation.shared.intervals import exactly
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection.covering import above_one
from fixmax.selection.heuristics.centralities import rounded_order
from fixmax.selection.menu import Menu
from fixmax.selection.objectives import proposals
from fixmax.selection.racing import below_one
from fixmax.selection.solved import twin_counts
from fixmax.selection.solved.exhaustive import best_set, greedy_set
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task

UNTRUSTED_RACES = (
    "At this handicap, guided runs cannot be trusted to rank seed sets on this graph, "
    "so these seeds may be far from the best."
)

_SEARCHES = {Search.COVERAGE: above_one, Search.RACES: below_one, Search.PROPOSALS: proposals}

Table = ExactTable | CountTable  # by seed set, or by the counts of twins


class _Underflow(ConvergenceError):
    """The solver finished, but even the best choice has an fp below its range."""


def greedy(task: Task, effort: Effort) -> Choice:
    """Add, one at a time, the node that raises fp most."""
    if _pi_decides(task) or _lacks_time_for_pi(task, effort):
        return by_pi(task, effort)
    plan = plan_for(task.process, Question.SEEDS, task.method, effort)
    # The first step compares the smallest values, so the table must be accurate for single nodes.
    first_step = replace(task.menu, spend=1, costs=np.ones(task.process.n), is_candidate=task.menu.is_open)
    table = _table_at_first(plan, first_step, effort)
    _say_if_unguaranteed(task)
    if table is None:
        choice = _search_on_samples(plan).greedy(task, effort)
        table = _table_if_doubtful(choice, plan, first_step, effort)
        if table is None:
            return choice
    if isinstance(table, CountTable):
        return Choice(twin_counts.greedy_set(table, task.menu))
    return Choice(greedy_set(table.values, task.menu))


def refined(task: Task, effort: Effort) -> Choice:
    """Give the best choice that can be found, and where possible an upper bound on the fp of any choice."""
    if _pi_decides(task) or _lacks_time_for_pi(task, effort):
        return by_pi(task, effort)
    plan = plan_for(task.process, Question.SEEDS, task.method, effort)
    table = _table_at_first(plan, task.menu, effort)
    if table is not None:
        if task.process.sides.favours_residents:
            why = "has so many twins" if isinstance(table, CountTable) else "is so small"
            notify(f"For r < 1, refined has no guarantee in general; this graph {why} that every set was tried.")
        return _best_of(table, task.menu)
    _say_if_unguaranteed(task)
    choice = _search_on_samples(plan).refined(task, effort)
    table = _table_if_doubtful(choice, plan, task.menu, effort)
    if table is not None:
        return _best_of(table, task.menu)
    if choice.is_doubtful and _search_on_samples(plan) is above_one:
        return proposals.after_unmixed_pool(task, choice, effort)
    return choice


def exhaustive(task: Task, effort: Effort) -> Choice:
    """Give the best of all choices, from the exact fp of every seed set."""
    if _pi_decides(task):
        return by_pi(task, effort)
    plan = plan_for(task.process, Question.SEEDS, "exact", effort)
    table = _table_at_first(plan, task.menu, effort)
    assert table, "the method 'exact' gives a table or raises"
    return _best_of(table, task.menu)


def by_pi(task: Task, effort: Effort) -> Choice:
    """Give the choice with the highest sum of π, which is the best one when there is no bias."""
    if not task.process.drift.solved_within(effort.time_limit):
        return _without_pi(task, effort)
    pi = task.process.pi
    given = task.menu.given
    nodes, highest_sum = best_by_worth(pi, task.menu)
    if len(nodes) + len(given) == len(pi):
        return Choice(nodes, 1.0)
    if task.process.is_neutral:
        return Choice(nodes, exactly(highest_sum + pi[given].sum()).high)
    return Choice(nodes)


def _pi_decides(task: Task) -> bool:
    return task.process.is_neutral or task.menu.leaves_no_choice


def _lacks_time_for_pi(task: Task, effort: Effort) -> bool:
    """Find π under the time limit, since a search on samples needs it, and tell whether the time ran out first."""
    return task.method != "exact" and not task.process.drift.solved_within(effort.time_limit)


def _without_pi(task: Task, effort: Effort) -> Choice:
    """Rank the nodes by one step towards π under the task's rule, for when the time is up before π is known.

    In the long run the walk leaves each node as often as it comes to it. So if all others had the same π, a node's own
    would be the rate at which it is copied, over the rate at which it is replaced.
    """
    notify(
        f"{effort.time_limit.ended()} before the search could start on this large directed graph, "
        "so these seeds are only the nodes that are copied most often for each time that they are replaced."
    )
    drift = task.process.drift
    guess = drift.copied / np.maximum(drift.leaving, UNDERFLOW)
    return Choice(task.menu.take(rounded_order(guess)))


def _search_on_samples(plan: Plan) -> ModuleType:
    """Give the module whose ``greedy`` and ``refined`` suit the plan's sampler."""
    search = plan.samplers[-1].search
    assert search
    return _SEARCHES[search]


def _say_if_unguaranteed(task: Task) -> None:
    if task.process.sides.favours_residents and task.process.rule.name == PAPER_RULE:
        notify(
            "For r < 1 these seeds come with no guarantee: "
            "the paper proves that no efficient method can give one on every graph, unless P = NP."
        )
    elif task.process.sides.favours_residents:
        notify("For r < 1 these seeds come with no guarantee.")
    elif not task.process.has_dual:
        notify(f"{why_no_dual(task.process)}, these seeds come with no guarantee.")


def _table_at_first(plan: Plan, menu: Menu, effort: Effort) -> Table | None:
    """Give the exact values if the plan starts with them, or None if the caller should search on samples."""

    def solve(share: Effort) -> Table | None:
        try:
            return _exact_table(plan, menu, share)
        except _Underflow:
            if not plan.samplers:
                raise
            notify("Every set's fp is too small for the exact solver, so the answer is sampled instead.")
            return None

    return solve_first(plan, solve, effort)


def _table_if_doubtful(choice: Choice, plan: Plan, menu: Menu, effort: Effort) -> Table | None:
    """Give the exact values to choose from instead, if the choice is doubtful and the solver can make them."""
    if not choice.is_doubtful:
        return None
    table = solve_as_last_resort(plan, partial(_exact_table, plan, menu), effort)
    # Coverage is doubtful when its chains have not mixed, and the estimate that scores the seeds reports on that.
    if table is None and _search_on_samples(plan) is below_one:
        notify(UNTRUSTED_RACES)
    return table


def _exact_table(plan: Plan, menu: Menu, effort: Effort) -> Table:
    """Solve for every seed set's fp with the plan's solver, accurately down to that of this menu's best choice."""
    solver = plan.solver or plan.last_resort
    assert solver
    if solver.search is Search.TABLE:
        return _table_of_sets(plan.process, menu, effort)
    table = count_table(plan.process, effort.time_limit)
    _best_of(table, menu)  # raises if the solver cannot vouch for that choice's value
    return table


def _table_of_sets(process: Process, menu: Menu, effort: Effort) -> ExactTable:
    """Solve for all 2^n seed sets, and raise if even the best choice is below the solver's range."""

    def best_entry(values: np.ndarray) -> int:
        return set_index(menu.with_given(best_set(values, menu)))

    table = fixation_table(process, effort.time_limit, best_entry)
    if table.values[best_entry(table.values)] < SMALLEST_SOLVED:
        raise _Underflow("Every set's fp is too small for the exact solver.")
    return table


def _best_of(table: Table, menu: Menu) -> Choice:
    nodes = twin_counts.best_set(table, menu) if isinstance(table, CountTable) else best_set(table.values, menu)
    (estimate,) = table.estimates([menu.with_given(nodes)])
    return Choice(nodes, estimate.high)
