"""What a strategy is asked, and what it answers."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fixmax.fixation.floats import UNDERFLOW
from fixmax.fixation.process import Process, kept
from fixmax.matrices import column_sums
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection.heuristics import centralities
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES


@dataclass(frozen=True)
class Task:
    process: Process
    menu: Menu
    convention: str = "outgoing"  # which edges a centrality counts
    method: str = "auto"  # decides between exact values and samples


@dataclass(frozen=True)
class Choice:
    nodes: np.ndarray  # from a strategy, without the given ones; from ``choose``, led by them
    upper_bound: float | None = None  # on the fp of any choice from the menu
    is_doubtful: bool = False  # the search could not tell good sets from bad ones


Sampled = TypeVar("Sampled")


@kept
def _latest_samples(process: Process) -> dict[Hashable, Any]:
    return {}


def shared_samples(task: Task, effort: Effort, sample: Callable[[], Sampled]) -> Sampled:
    """For the next strategy that would draw the very same ones. Only the latest are kept, since they are large."""
    latest = _latest_samples(task.process)
    if (key := (task.menu, effort.stream, effort.tol)) not in latest:
        latest.clear()
        latest[key] = sample()
    return latest[key]


def choose(task: Task, strategy: str, effort: Effort) -> Choice:
    if (task.menu.is_candidate & (task.menu.costs == 0)).any():
        task = replace(task, menu=task.menu.with_free_nodes_given())
    choice = _choose(task, strategy, effort)
    return replace(choice, nodes=task.menu.with_given(choice.nodes))


def _choose(task: Task, strategy: str, effort: Effort) -> Choice:
    entry = STRATEGIES[strategy]
    # A search on samples needs π. It is found here, where the time limit is known.
    may_sample = entry.bias_aware and strategy != "exhaustive" and task.method != "exact"
    if may_sample and not task.process.drift.solved_within(effort.time_limit):
        return without_neutral_law(task, effort)
    purpose = entry.shares_samples_with or strategy
    return entry.choose(task, effort.child("choose", purpose, task.process.bias_name if entry.bias_aware else None))


def by_scores(task: Task, scores: np.ndarray) -> Choice:
    """The best-ranked nodes that fit."""
    return Choice(task.menu.take(centralities.top_nodes(scores, len(scores))))


def without_neutral_law(task: Task, effort: Effort) -> Choice:
    """For when the time is up before π is known. The nodes are ranked by one step towards it, under the task's rule.

    In the long run the walk leaves each node as often as it comes to it. So if all others had the same π, a node's own
    would be the rate at which it is copied, over the rate at which it is replaced.
    """
    notify(
        f"{effort.time_limit.ended()} before the search could start on this large directed graph, "
        "so these seeds are only the nodes that are copied most often for each time that they are replaced."
    )
    drift = task.process.drift
    guess = column_sums(drift.rates) / np.maximum(drift.leaving, UNDERFLOW)
    return Choice(task.menu.take(centralities.rounded_order(guess)))
