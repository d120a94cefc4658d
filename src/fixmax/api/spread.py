"""How far has the trait spread by a given time?"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fixmax.api import arguments
from fixmax.api.horizons import checked_horizons, network_for
from fixmax.api.influences import influences_of, makes_mutants, refuse_opposed
from fixmax.api.options import ForSpread, takes
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question, names_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import one_by_one
from fixmax.fixation.questions import influence
from fixmax.fixation.questions.probability import for_scoring
from fixmax.fixation.questions.spread import shares_of
from fixmax.fixation.shared.intervals import Share
from fixmax.selection.heuristics.centralities import rounded_order

if TYPE_CHECKING:
    import pandas as pd


@takes(ForSpread, tol=None)
def spread(
    graph: Any,
    seeds: Iterable[Hashable] | None = None,
    r: float | None = None,
    horizon: float | Iterable[float] | None = None,
    method: str = "auto",
    *,
    by_node: bool = False,
    random: int | str | None = None,
    **options: Unpack[ForSpread],
) -> pd.DataFrame:
    """The expected share of the nodes that hold mutants at a given time, or at each of several.

    The graph is taken whole: it need not be connected. A node that can copy nobody keeps its type.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes. To give reading options, load it first, with ``whole_graph=True``.
    seeds : collection of labels, optional
        The nodes on which the mutants start. A mapping to 0 and 1 means the nodes marked 1. None are needed if
        committed nodes or noise make mutants.
    r : float
        The bias: a mutant's fitness, where a resident's is 1. It must be given.
    horizon : float or collection of floats
        The times at which to count the mutants, from 0 up. It must be given. In one unit of time the average node is
        updated about once, so a unit is a generation. ``math.inf`` is the long run.
    method : str
        ``"exact"`` takes small graphs, and any graph at r = 1. ``"flips"`` runs the process forwards, and ``"dual"``
        backwards from a random node. ``"auto"`` picks among them. With fixed nodes, noise or ``by_node``, ``"forward"``
        stands in place of ``"flips"``.
    committed, opposed : collection of labels or path, optional
        Nodes that are mutants for good, and residents for good: zealots, or stubborn agents.
    noise : float or pair of floats, optional
        The rates at which any other node turns mutant by itself, and resident. One number means both.
    by_node : bool
        Give each node's chance of being a mutant, at one horizon. A sampled one is held to ``tol``, by default 0.02.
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
        With ``by_node``, a row for each node, the highest first, with ``node``, ``chance``, ``low`` and ``high``.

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

    if seeds is None and random is None and makes_mutants(**options):
        seeds = []
    if (seeds is None) == (random is None):
        raise InputError("Give either the seeds, or their number as random, such as random=1.")
    horizons = checked_horizons(horizon)
    if by_node and len(horizons) > 1:
        raise InputError("The chances by node are for one horizon, so give a single number.")
    method = arguments.one_of("method", method, names_for(Question.SPREAD, Question.INFLUENCE))
    placement = options["placement"]
    arguments.check_placement(placement, seeds)
    arguments.check_random(random)
    process = arguments.process(network_for(graph, horizons[-1]), r, **options)
    process = process.under(influences_of(process.network, **options))
    start = arguments.given_or_random(process, seeds, random, placement)
    if isinstance(start, np.ndarray):
        refuse_opposed(process.network, process.influences, start, "a seed")
    effort = for_scoring(arguments.effort_for_a_mean(**options), process)
    if by_node:
        return _by_node(process, influence.shares(process, start, horizons[0], method, effort, by_node=True))

    plain = [] if process.influences or method == "forward" else [each for each in horizons if each < math.inf]
    shares = shares_of(process, [start], plain, method, effort)[0] if plain else []
    shares += one_by_one(
        horizons[len(plain) :], effort, lambda time, own: influence.shares(process, start, time, method, own)[0]
    )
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


def _by_node(process: Process, chances: Sequence[Share]) -> pd.DataFrame:
    import pandas as pd

    table = pd.DataFrame([(each.value, each.low, each.high) for each in chances], columns=["chance", "low", "high"])
    table.insert(0, "node", pd.Series(list(process.network.labels), dtype=object))
    return table.iloc[rounded_order(table["chance"].to_numpy())].reset_index(drop=True)
