"""Seeds for fixation on a graph with one root. Only those in the root count, so the search runs there."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fixmax.fixation.model.roots import root_of
from fixmax.fixation.questions.probability import estimate_sets
from fixmax.notices import notify, withheld
from fixmax.runtime.effort import Effort
from fixmax.selection.certificate import bound_on_own_fp
from fixmax.selection.heuristics.centralities import rounded_order
from fixmax.selection.menu import Menu
from fixmax.selection.task import Choice, Task


def chosen_in_root(search: Callable[[Task, Effort], Choice], task: Task, effort: Effort) -> Choice:
    """Run a search that needs a strongly connected graph. On any other, it is given the root alone."""
    root = root_of(task.process)
    if root is None:
        return search(task, effort)
    whole = task.menu
    menu = Menu(whole.spend, whole.is_candidate[root.holds], whole.costs[root.holds], root.part_of(whole.given))
    if root.process and menu.is_open.any():
        choice = search(replace(task, process=root.process, menu=menu), effort)
    else:
        choice = Choice(np.flatnonzero(menu.is_open))
    nodes = root.nodes[choice.nodes]
    if not menu.leaves_no_choice:
        return replace(choice, nodes=nodes)

    # No choice can hold more of the root, so these seeds' own fp is the highest.
    seeds = whole.with_given(nodes)
    with withheld():
        (score,) = estimate_sets(task.process, [seeds], task.method, effort.child("bound"))
    return Choice(_filled_up(task, nodes), bound_on_own_fp(task.process, seeds, score))


def _filled_up(task: Task, nodes: np.ndarray) -> np.ndarray:
    """Make up the number of seeds with the nodes that are copied most. Where costs differ, spend nothing on them."""
    if not task.menu.has_one_price:
        return nodes
    filled = task.menu.take(rounded_order(task.process.drift.copied), start=nodes)
    if len(filled) > len(nodes) and not task.menu.leaves_no_choice:
        notify(
            "Only seeds in the graph's root change fp, and it has no more nodes to choose. "
            f"So nothing is added to it by the last {len(filled) - len(nodes):,} of these seeds."
        )
    return filled
