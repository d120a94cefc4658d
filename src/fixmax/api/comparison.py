"""How do the strategies compare, over a range of r?"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any, Unpack

from fixmax.api import arguments
from fixmax.api.options import ForComparing, takes
from fixmax.api.rankings import seeds_by_rankings
from fixmax.errors import InputError
from fixmax.fixation.questions.probability import for_scoring
from fixmax.fixation.shared.intervals import Estimate, log_columns
from fixmax.names import COMPARED_BY_DEFAULT, DEFAULT_BIASES
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE, PILOT_SHARE, Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import pivots
from fixmax.selection.heuristics.rankings import why_unsuited
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Choice, Task, choose

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd


@takes(ForComparing)
def compare(
    graph: Any,
    k: float | str | Iterable[float | str],
    r: float | Iterable[float] = DEFAULT_BIASES,
    strategies: Sequence[str] | None = None,
    *,
    rankings: Mapping[str, Any] | None = None,
    **options: Unpack[ForComparing],
) -> pd.DataFrame:
    """Score several strategies at several biases and budgets: the paper's experiment, on any graph.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    k : int, float or str, or a collection of them
        How many seeds to choose, or a share of the nodes such as ``"5%"``. With ``costs``, the most to spend.
    r : float or collection of floats
        The biases.
    strategies : list of str, optional
        By default the paper's: degree, strength (its temperature), pagerank, eigenvector, betweenness, closeness and
        greedy. Where exact closeness or betweenness would take hours, the
        sampled one stands in by default. One that makes no sense on a graph that is not strongly connected is left
        out there, and a notice says why.
    rankings : mapping, optional
        Heuristics of your own, by name, to score beside the strategies. Each is a mapping or a Series from labels to
        scores, of which the highest is best; an array of scores in the graph's order; a list of labels with the best
        first; a file of either kind; or a function that gives one of these. A function is called with ``graph`` as
        you passed it, or with the :class:`Network` if that was a file.
    horizon, commit, committed, opposed, noise, rule, candidates, given, costs, convention
        See :func:`select_seeds`.
    method, tol, rtol, rng, threads, max_seconds
        See :func:`fixation_probability`. The time limit is for the whole table.

    Returns
    -------
    pandas.DataFrame
        A row for each bias, budget and strategy. The columns are ``n`` (nodes), ``k`` (chosen seeds), ``r``,
        ``strategy``, ``fp``, ``low``, ``high``, ``method``, ``seeds``, the logarithms ``log10_fp``, ``log10_low`` and
        ``log10_high``, ``rule``, ``cost`` and ``budget`` (the seeds to choose, or the most to spend). With a horizon,
        ``horizon`` and ``share`` stand in place of ``fp`` and the logarithms.

    Raises
    ------
    InputError
        If an argument cannot be used, no candidate is left, or none can be afforded.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    select_seeds : One strategy at one bias.

    References
    ----------
    .. [1] Durocher, Karras, Pavlogiannis and Tkadlec (2022). Invasion dynamics in the biased voter process. IJCAI.
       arXiv:2201.08207.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> table = fixmax.compare(nx.karate_club_graph(), k=2, r=[1, 1.1])
    >>> len(table), table.loc[0, "strategy"]
    (14, 'degree')
    >>> table = fixmax.compare(nx.karate_club_graph(), 2, 1, ["greedy"], rankings={"harmonic": nx.harmonic_centrality})
    >>> table[["strategy", "seeds"]].values.tolist()
    [['greedy', [33, 0]], ['harmonic', [33, 0]]]
    """
    import pandas as pd

    tasks, effort = arguments.tasks(graph, k, 1, options)
    network = tasks[0].process.network
    biases = arguments.biases(r)
    if strategies is None:
        strategies = _default_strategies(network, effort.time_limit)
    elif isinstance(strategies, str):
        strategies = [strategies]
    names = [arguments.strategy(name) for name in dict.fromkeys(strategies)]
    if not (biases and (names or rankings)):
        raise InputError("Give at least one value of r and one strategy.")
    shown_graph = network if isinstance(graph, str | os.PathLike) else graph
    menus = [task.menu for task in tasks]
    by_rankings = seeds_by_rankings({} if rankings is None else rankings, shown_graph, network, menus)
    return pd.DataFrame(_rows(tasks, biases, [*names, *(rankings or ())], by_rankings, effort))


def _rows(
    tasks: list[Task],
    biases: Sequence[float],
    strategies: list[str],
    by_rankings: Mapping[tuple[Menu, str], np.ndarray],
    effort: Effort,
) -> list[dict[str, Any]]:
    """Choose and score seeds for each bias, task and strategy. The tasks differ only in their budgets."""
    for_all_biases: dict[tuple[Task, str], Choice] = {}
    for task, strategy in product(tasks, strategies):
        if strategy not in STRATEGIES:
            for_all_biases[task, strategy] = Choice(by_rankings[task.menu, strategy])
        elif not STRATEGIES[strategy].bias_aware:
            for_all_biases[task, strategy] = choose(task, strategy, effort.share(PILOT_SHARE))

    first_task = tasks[0]
    rows = []
    for done, bias in enumerate(biases):
        process = first_task.process.at(bias)
        for_this_bias = effort.share(1 / (len(biases) - done))
        start = done / len(biases)
        middle = (done + FIRST_SHARE) / len(biases)
        end = (done + 1) / len(biases)
        chosen = {}
        with progress.part(start, middle):
            for task, strategy in product(tasks, strategies):
                choice = for_all_biases.get((task, strategy))
                if choice is None:
                    choosing = for_this_bias.share(FIRST_SHARE / len(tasks))
                    choice = choose(replace(task, process=process), strategy, choosing)
                chosen[task, strategy] = choice.nodes
        with progress.part(middle, end):  # all at once, since the same samples can score every set
            scoring = for_scoring(for_this_bias.share(), process)
            estimates = first_task.objective.score(process, list(chosen.values()), first_task.method, scoring)
        for (task, strategy), estimate in zip(chosen, estimates, strict=True):
            rows.append(_row(task, bias, strategy, chosen[task, strategy], estimate))
    return rows


def _row(task: Task, bias: float, strategy: str, nodes: np.ndarray, found: Estimate) -> dict[str, Any]:
    bought = nodes[len(task.menu.given) :]
    if task.objective.horizon is not None:
        value = {"horizon": task.objective.horizon, "share": found.value}
        logarithms = {}
    else:
        value = {"fp": found.value}
        logarithms = log_columns(found)
    return {
        "n": task.process.n,
        "k": len(bought),
        "r": bias,
        "strategy": strategy,
        **value,
        "low": found.low,
        "high": found.high,
        "method": found.method,
        "seeds": task.process.network.labels_of(nodes),
        **logarithms,
        "rule": task.process.rule.name,
        "cost": task.menu.cost_of(bought),
        "budget": task.menu.spend,
    }


def _default_strategies(network: Network, time_limit: TimeLimit) -> list[str]:
    """List the default strategies that suit the graph, with the sampled form of any that would take too long."""
    suited = []
    for name in COMPARED_BY_DEFAULT:
        reason = why_unsuited(network, name)
        if reason is None:
            suited.append(name)
        else:
            notify(f"The strategy {name} is left out. {reason}")
    slow = [name for name in suited if pivots.is_too_slow(network, name, time_limit.share(PILOT_SHARE))]
    for name in slow:
        minutes = pivots.exact_seconds(network, name) / 60
        notify(f"Exact {name} would take about {minutes:.0f} minutes, so {name}-sampled stands in.")
    return [f"{name}-sampled" if name in slow else name for name in suited]
