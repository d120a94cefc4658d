"""Mutants that nobody has placed: on each node in turn, on random nodes, and against the complete graph."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fixmax.api import arguments
from fixmax.errors import InputError
from fixmax.fixation.choice import estimate_sets, for_scoring
from fixmax.fixation.intervals import LOG_COLUMNS, Estimate, log_columns
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode, RandomSeeds
from fixmax.io import load
from fixmax.names import AMPLIFY_BIASES, AMPLIFY_RELATIVE_TOLERANCE, DEFAULT_TOLERANCE, NODE_METHODS
from fixmax.runtime import progress
from fixmax.runtime.streams import Rng
from fixmax.selection.counts import seed_count
from fixmax.selection.heuristics.centralities import rounded_order

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-12  # relative; a graph that only equals the complete one must not get a verdict from this
_SPARE_SHARE = 0.25  # of the spare events, for each bias above 1; below, a tiny value needs them all to be reached


def node_probabilities(
    graph: Any,
    r: float,
    method: str = "auto",
    *,
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> pd.DataFrame:
    """Every node's fixation probability as the only mutant, from one run.

    Parameters
    ----------
    method
        ``"auto"``, ``"exact"``, ``"dual"`` or ``"ensemble"``.
    tol, rtol
        Every node is held to ``tol``, and the highest nine tenths to ``rtol`` too. Each interval is a 95% one by
        itself, so of many nodes about one in twenty lies outside its own.
    graph, r, rng, threads, max_seconds
        As in :func:`fixation_probability`.

    Returns
    -------
    pandas.DataFrame
        The columns ``node, fp, low, high, log10_fp, log10_low, log10_high``, with the highest fp first.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> fixmax.node_probabilities(nx.path_graph("abc"), r=1)[["node", "fp", "low", "high"]]
      node    fp   low  high
    0    b  0.50  0.50  0.50
    1    a  0.25  0.25  0.25
    2    c  0.25  0.25  0.25
    """
    import pandas as pd

    process, effort = Process(load(graph), arguments.bias(r)), arguments.effort(tol, rtol, rng, threads, max_seconds)
    method = arguments.one_of("method", method, NODE_METHODS)
    found = estimate_sets(process, EveryNode(process.n), method, for_scoring(effort, process))
    table = pd.DataFrame([{"fp": each.value, "low": each.low, "high": each.high} | log_columns(each) for each in found])
    table.insert(0, "node", pd.Series(list(process.network.labels), dtype=object))
    order = rounded_order(table["fp"].to_numpy())
    below_floats = np.array([found[node].log10_fp if found[node].is_below_floats else 0 for node in order])
    return table.iloc[order[np.argsort(-below_floats, kind="stable")]].reset_index(drop=True)


def random_fixation_probability(
    graph: Any,
    k: int | str,
    r: float,
    method: str = "auto",
    *,
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Estimate:
    """The fixation probability of k uniformly random seeds: the mean over all sets of that size.

    ``k`` is a number of nodes, or a share such as ``"5%"``. The rest is as in :func:`fixation_probability`.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.random_fixation_probability(nx.star_graph(9), k=1, r=2))
    fp = 0.168889 (exact)
    """
    process, effort = Process(load(graph), arguments.bias(r)), arguments.effort(tol, rtol, rng, threads, max_seconds)
    seeds = RandomSeeds(seed_count(k, process.n))
    return estimate_sets(process, [seeds], arguments.method(method), for_scoring(effort, process))[0]


def amplification(
    graph: Any,
    r: float | Iterable[float] = AMPLIFY_BIASES,
    method: str = "auto",
    *,
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> pd.DataFrame:
    """One random mutant's fixation probability, beside that on the complete graph with as many nodes.

    A graph *amplifies* selection if the mutant does better on it for r > 1, or worse for r < 1.

    Parameters
    ----------
    r
        One bias or several.
    rtol
        By default it aims at 0.02, for a few extra seconds at most.
    graph, method, tol, rng, threads, max_seconds
        As in :func:`fixation_probability`. The time limit is for the whole table.

    Returns
    -------
    pandas.DataFrame
        The columns ``r, fp, low, high, complete, verdict``, and ``log10_fp, log10_low, log10_high``.
        The verdict is ``"amplifies"``, ``"suppresses"``, or
        ``"undecided"`` where the interval holds the complete graph's value.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> list(fixmax.amplification(nx.star_graph(9), r=[0.9, 1, 1.1])["verdict"])
    ['suppresses', 'undecided', 'suppresses']
    """
    import pandas as pd

    network, method = load(graph), arguments.method(method)
    effort = arguments.effort(tol, rtol, rng, threads, max_seconds, AMPLIFY_RELATIVE_TOLERANCE)
    if not (biases := arguments.biases(r)):
        raise InputError("Give at least one value of r.")
    rows = []
    for done, bias in enumerate(biases):
        process = Process(network, bias)
        with progress.part(done / len(biases), (done + 1) / len(biases)):
            own = for_scoring(effort.share(1 / (len(biases) - done)), process)
            own = replace(own, spare_events=own.spare_events * (_SPARE_SHARE if bias > 1 else 1))
            (found,) = estimate_sets(process, [RandomSeeds(1)], method, own)
        complete = 1 / network.n if process.is_neutral else math.exp(_log_on_complete_graph(process))
        rows.append(
            (
                bias,
                found.value,
                found.low,
                found.high,
                complete,
                _verdict(found, process),
                *log_columns(found).values(),
            )
        )
    return pd.DataFrame(rows, columns=["r", "fp", "low", "high", "complete", "verdict", *LOG_COLUMNS])


def _log_on_complete_graph(process: Process) -> float:
    return -math.log(process.n) if process.is_neutral else process.dual_rule.log_on_complete_graph(process.n, process.r)


def _verdict(found: Estimate, process: Process) -> str:
    """In logarithms, since both values may be too small for a float."""
    complete, r = _log_on_complete_graph(process) / math.log(10), process.r
    above, below = found.log10_low > complete + _ROUNDING, found.log10_high < complete - _ROUNDING
    if r == 1 or not (above or below):
        return "undecided"
    return "amplifies" if above == (r > 1) else "suppresses"
