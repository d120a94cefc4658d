"""How far has the trait spread by a given time?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from fixmax.api import arguments
from fixmax.api.horizons import checked_horizons, network_for
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.model.rule_names import PAPER_RULE
from fixmax.fixation.questions.probability import for_scoring
from fixmax.fixation.questions.spread import shares_of
from fixmax.runtime.streams import Rng

if TYPE_CHECKING:
    import pandas as pd


def spread(
    graph: Any,
    seeds: Iterable[Hashable] | None = None,
    r: float | None = None,
    horizon: float | Iterable[float] | None = None,
    method: str = "auto",
    *,
    random: int | str | None = None,
    placement: str = "uniform",
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    fitness: Any = None,
    tol: float | None = None,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> pd.DataFrame:
    """The expected share of the nodes that hold mutants at a given time, or at each of several.

    The graph is taken whole: it need not be connected. A node that can copy nobody keeps its type.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes. To give reading options, load it first, with ``whole_graph=True``.
    seeds : collection of labels, optional
        The nodes on which the mutants start. A mapping to 0 and 1 means the nodes marked 1.
    r : float
        The bias: a mutant's fitness, where a resident's is 1. It must be given.
    horizon : float or collection of floats
        The times at which to count the mutants, from 0 up. It must be given. In one unit of time the average node is
        updated about once, so a unit is a generation. Several horizons cost little more than the longest alone.
    method : str
        ``"exact"`` takes small graphs, and any graph at r = 1. ``"flips"`` runs the process forwards, and ``"dual"``
        backwards from a random node. ``"auto"`` picks among them.
    random : int or str, optional
        In place of ``seeds``: the number of mutants that arise on random nodes, or a share such as ``"5%"``.
    placement : str
        Where one random mutant arises: ``"uniform"``, or by ``"temperature"``, where nodes are replaced most often.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias, fitness
        See :func:`fixation_probability`.
    tol, rtol : float, optional
        The most that either side of a sampled interval may reach: as a share of all nodes (no limit by default), and
        relative to the value (0.05 by default).
    rng, threads, max_seconds
        The random numbers, and the work that the answer may take. See :func:`fixation_probability`.

    Returns
    -------
    pandas.DataFrame
        A row for each horizon, the earliest first. The columns are ``horizon``, ``share``, its 95% interval ``low`` to
        ``high``, ``method`` and ``rule``. The share times the number of nodes is the expected number of mutants.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, an argument is out of range, or the horizon is so long that
        the work could take hours and there is no time limit.

    See Also
    --------
    plot_spread : Draw the table.
    select_seeds : With ``horizon``, the seeds that spread furthest by then.
    fixation_probability : What the share tends to on a strongly connected graph.

    Examples
    --------
    The second node copies the first at its first update. So it is a mutant with the chance 1 - exp(-t).

    >>> import fixmax, networkx as nx
    >>> table = fixmax.spread(nx.DiGraph([("a", "b"), ("a", "a")]), ["a"], r=1, horizon=[0, 1, 5])
    >>> table["share"].round(3).tolist()
    [0.5, 0.816, 0.997]
    """
    import pandas as pd

    if (seeds is None) == (random is None):
        raise InputError("Give either the seeds, or their number as random, such as random=1.")
    horizons = checked_horizons(horizon)
    method = arguments.method(method, Question.SPREAD)
    arguments.check_placement(placement, seeds)
    arguments.check_random(random)
    process = arguments.process(network_for(graph, horizons[-1]), r, rule, node_bias, fitness)
    start = arguments.given_or_random(process, seeds, random, placement)
    effort = arguments.effort_for_a_mean(tol, rtol, rng, threads, max_seconds)
    (shares,) = shares_of(process, [start], horizons, method, for_scoring(effort, process))
    table = pd.DataFrame(
        {
            "horizon": horizons,
            "share": [share.value for share in shares],
            "low": [share.low for share in shares],
            "high": [share.high for share in shares],
            "method": [share.method for share in shares],
            "rule": process.rule.name,
        }
    )
    table.attrs["_nodes"] = process.n  # these two are for the picture's second axis and its title
    table.attrs["_biases"] = (float(np.min(process.r)), float(np.max(process.r)))
    return table
