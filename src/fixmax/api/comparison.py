"""How do the strategies compare, over a range of r?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fixmax.api import arguments
from fixmax.api.constraints import menu_of
from fixmax.errors import InputError
from fixmax.fixation.choice import estimate_sets, for_scoring
from fixmax.fixation.intervals import log_columns
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.names import DEFAULT_BIASES, DEFAULT_TOLERANCE, PAPER_STRATEGIES
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.runtime import progress
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import FIRST_SHARE, PILOT_SHARE
from fixmax.runtime.streams import Rng
from fixmax.selection.heuristics import pivots
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import choose

if TYPE_CHECKING:
    import pandas as pd


def compare(
    graph: Any,
    k: float | str,
    r: float | Iterable[float] = DEFAULT_BIASES,
    strategies: Sequence[str] | None = None,
    *,
    rule: str = PAPER_RULE,
    candidates: Any = None,
    given: Iterable[Hashable] | None = None,
    costs: Any = None,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> pd.DataFrame:
    """Score several strategies at several biases: the paper's experiment, on any graph.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    k : int, float or str
        How many seeds to choose, or a share of the nodes such as ``"5%"``. With ``costs``, the most to spend.
    r : float or collection of floats
        The biases.
    strategies : list of str, optional
        By default the paper's seven. Where exact closeness or betweenness would take hours, the sampled one stands in.
    rule, candidates, given, costs, convention
        See :func:`select_seeds`.
    method, tol, rtol, rng, threads, max_seconds
        See :func:`fixation_probability`. The time limit is for the whole table.

    Returns
    -------
    pandas.DataFrame
        A row for each bias and strategy. The columns are ``n`` (nodes), ``k`` (chosen seeds), ``r``, ``strategy``,
        ``fp``, ``low``, ``high``, ``method``, ``seeds``, the logarithms ``log10_fp``, ``log10_low`` and ``log10_high``,
        ``rule`` and ``cost``.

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
    """
    import pandas as pd

    neutral, effort = arguments.process(graph, 1, rule), arguments.effort(tol, rtol, rng, threads, max_seconds)
    network, menu = neutral.network, menu_of(neutral.network, k, candidates, given, costs)
    neutral_task = arguments.task(neutral, menu, convention, method)
    biases = arguments.biases(r)
    names = _affordable_strategies(network, effort.budget) if strategies is None else strategies
    names = list(map(arguments.strategy, dict.fromkeys([names] if isinstance(names, str) else names)))
    if not (biases and names):
        raise InputError("Give at least one value of r and one strategy.")
    ranked = [name for name in names if not STRATEGIES[name].bias_aware]
    once = {name: choose(neutral_task, name, effort.share(PILOT_SHARE)) for name in ranked}
    rows = []
    for done, bias in enumerate(biases):
        task, part = replace(neutral_task, process=neutral.at(bias)), effort.share(1 / (len(biases) - done))
        start, middle, end = ((done + share) / len(biases) for share in (0, FIRST_SHARE, 1))
        with progress.part(start, middle):
            sets = [(once.get(name) or choose(task, name, part.share(FIRST_SHARE))).nodes for name in names]
        with progress.part(middle, end):
            estimates = estimate_sets(task.process, sets, task.method, for_scoring(part.share(), task.process))
        rows += [
            {
                "n": network.n,
                "k": len(nodes) - len(menu.given),
                "r": bias,
                "strategy": name,
                "fp": found.value,
                "low": found.low,
            }
            | {"high": found.high, "method": found.method, "seeds": network.labels_of(nodes), **log_columns(found)}
            | {"rule": neutral.rule.name, "cost": menu.cost_of(nodes[len(menu.given) :])}
            for name, nodes, found in zip(names, sets, estimates, strict=True)
        ]
    return pd.DataFrame(rows)


def _affordable_strategies(network: Network, budget: Budget) -> list[str]:
    slow = [name for name in PAPER_STRATEGIES if pivots.is_too_slow(network, name, budget.share(PILOT_SHARE))]
    for name in slow:
        minutes = pivots.exact_seconds(network, name) / 60
        notify(f"Exact {name} would take about {minutes:.0f} minutes, so {name}-sampled stands in.")
    return [f"{name}-sampled" if name in slow else name for name in PAPER_STRATEGIES]
