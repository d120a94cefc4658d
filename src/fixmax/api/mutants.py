"""Mutants that nobody has placed: on each node in turn, or on random nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fixmax.api import arguments
from fixmax.api.options import ForAnySeeds, ForGivenSeeds, takes
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.model.starts import EveryNode
from fixmax.fixation.questions.probability import estimate_sets, for_scoring
from fixmax.fixation.shared.intervals import Estimate, log_columns
from fixmax.selection.heuristics.centralities import rounded_order

if TYPE_CHECKING:
    import pandas as pd


@takes(ForGivenSeeds)
def node_probabilities(graph: Any, r: float, method: str = "auto", **options: Unpack[ForGivenSeeds]) -> pd.DataFrame:
    """Each node's fixation probability as the only mutant, all from one run.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    method : str
        ``"auto"``, ``"exact"``, ``"dual"``, ``"ensemble"``, ``"flips"`` or ``"forward"``.
        See :func:`fixation_probability`.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias, fitness
        See :func:`fixation_probability`.
    tol, rtol : float
        Every node is held to ``tol``, and the highest nine tenths to ``rtol`` too. Each interval is a 95% one by
        itself, so of many nodes about one in twenty lies outside its own.
    rng, threads, max_seconds
        How precise the answer is, and the work that it may take. See :func:`fixation_probability`.

    Returns
    -------
    pandas.DataFrame
        A row for each node, with the highest first. The columns are ``node``, ``fp``, the interval ``low`` to ``high``,
        and their logarithms ``log10_fp``, ``log10_low`` and ``log10_high``. Nodes about which the samples showed
        nothing, as when the time ran out, come last, with ``nan`` for their ``fp``.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    plot_nodes : Draw the table on the graph.
    select_seeds : The best set, which need not be the best single nodes.

    References
    ----------
    .. [1] Huber and Kim (1996). Weighted-ensemble Brownian dynamics simulations for protein association reactions.
       Biophysical Journal 70.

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

    process = arguments.process(graph, r, **options)
    effort = arguments.effort(**options)
    method = arguments.method(method, Question.EVERY_NODE)
    found = estimate_sets(process, EveryNode(process.n), method, for_scoring(effort, process))
    table = pd.DataFrame([{"fp": each.value, "low": each.low, "high": each.high} | log_columns(each) for each in found])
    table.insert(0, "node", pd.Series(list(process.network.labels), dtype=object))
    order = rounded_order(table["fp"].to_numpy())
    below_floats = np.array([found[node].log10_fp if found[node].is_below_floats else 0 for node in order])
    unknown = np.array([found[node].is_unknown for node in order])
    return table.iloc[order[np.lexsort((-below_floats, unknown))]].reset_index(drop=True)


@takes(ForAnySeeds)
def random_fixation_probability(
    graph: Any, k: int | str, r: float, method: str = "auto", **options: Unpack[ForAnySeeds]
) -> Estimate:
    """The fixation probability of k mutants that arise on random nodes.

    It is the mean over all sets of k nodes. With k = 1, this is what is usually called the fixation probability of a
    graph.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    k : int or str
        The number of mutants, or a share of the nodes such as ``"5%"``.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    method : str
        See :func:`fixation_probability`.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias, fitness
        See :func:`fixation_probability`.
    placement : str
        Where one random mutant arises: ``"uniform"``, or by ``"temperature"``, where nodes are replaced most often.
    tol, rtol, rng, threads, max_seconds
        How precise the answer is, and the work that it may take. See :func:`fixation_probability`.

    Returns
    -------
    Estimate
        The probability and its 95% interval.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    amplification : The same, beside the complete graph.

    References
    ----------
    .. [1] Lieberman, Hauert and Nowak (2005). Evolutionary dynamics on graphs. Nature 433.
    .. [2] Adlam, Chatterjee and Nowak (2015). Amplifiers of selection. Proceedings of the Royal Society A 471,
       20150114.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.random_fixation_probability(nx.star_graph(9), k=1, r=2))
    fp = 0.168889 (exact)
    """
    process = arguments.process(graph, r, **options)
    effort = arguments.effort(**options)
    seeds = arguments.random_seeds(process, k, options["placement"])
    return estimate_sets(process, [seeds], arguments.method(method), for_scoring(effort, process))[0]
