"""On which nodes does a slight bias help most?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fixmax.api import arguments
from fixmax.api.options import ForSolving, takes
from fixmax.errors import InputError
from fixmax.fixation.questions.slope.by_node import node_slopes_of
from fixmax.io.several import Graphs, one_or_several

if TYPE_CHECKING:
    import pandas as pd

# A difference of more than this share of the highest slope is not rounding, however wide the solver's bounds are.
_MOST_ROUNDING = 1e-9


@takes(ForSolving)
def node_slopes(graph: Any, seeds: Iterable[Hashable] | None = None, **options: Unpack[ForSolving]) -> pd.DataFrame:
    """Weak selection: how fast the fixation probability rises with each node's own bias, where every bias is 1.

    A node's bias is the one that ``node_bias`` sets in :func:`fixation_probability`. Under death-birth it is how
    strongly that node prefers to copy a mutant, and under the other rules it is the fitness of a mutant that lives
    there. The nodes' slopes add up to the slope of the graph. They are solved, not sampled, on up to 5,000 nodes.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seeds : collection of labels, optional
        The nodes on which the mutants start. Without them, the slopes are those of one random mutant.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    placement : str
        Where one random mutant arises: ``"uniform"``, or by ``"temperature"``, where nodes are replaced most often.
    threads : int, optional
        The number of threads. By default, all cores.
    max_seconds : float, optional
        Give up after about this long.

    Returns
    -------
    pandas.DataFrame
        A row for each node, with the highest first. The columns are ``node``, ``slope``, and the solver's error bound
        ``low`` to ``high``. Nodes whose slopes are equal stay in the graph's order.

    Raises
    ------
    InputError
        If the graph cannot be used or is too large, a label is unknown, or an argument is out of range.
    ConvergenceError
        If the solver cannot vouch for its answer, or the time runs out.

    See Also
    --------
    fixation_slope : The sum over all nodes.
    plot_nodes : Draw the table on the graph.

    References
    ----------
    .. [1] McAvoy and Allen (2021). Fixation probabilities in evolutionary dynamics under weak selection.
       arXiv:1908.03827.

    Examples
    --------
    A leaf has only one node to copy, so under death-birth its bias changes nothing.

    >>> import fixmax, networkx as nx
    >>> fixmax.node_slopes(nx.path_graph("abc"))[["node", "slope"]].round(4)
      node   slope
    0    b  0.1111
    1    a  0.0000
    2    c  0.0000
    """
    import pandas as pd

    network = one_or_several(graph)  # first, since reading does not count against the time limit
    if isinstance(network, Graphs):
        raise InputError("node_slopes is for one graph. Call it for each graph in turn, as load_each gives them.")
    effort = arguments.effort_to_solve(**options)
    placement = options["placement"]
    arguments.check_placement(placement, seeds)
    process = arguments.process(network, 1, **options)
    start = arguments.given_or_random(process, seeds, 1, placement)
    slopes, lows, highs = node_slopes_of(process, start, effort)
    labels = pd.Series(list(network.labels), dtype=object)
    table = pd.DataFrame({"node": labels, "slope": slopes, "low": lows, "high": highs})
    return table.iloc[_highest_first(slopes, lows, highs)].reset_index(drop=True)


def _highest_first(slopes: np.ndarray, lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
    """Order the nodes by falling slope. Those that only rounding tells apart stay in node order."""
    falling = np.argsort(-slopes, kind="stable")
    above = falling[:-1]
    below = falling[1:]
    bounds_are_apart = highs[below] < lows[above]
    gap_is_large = slopes[above] - slopes[below] > _MOST_ROUNDING * slopes.max()
    ranks = np.zeros(len(slopes), int)
    ranks[below] = np.cumsum(bounds_are_apart | gap_is_large)
    return np.argsort(ranks, kind="stable")
