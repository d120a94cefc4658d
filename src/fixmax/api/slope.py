"""How much does a slight bias help?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fixmax.api import arguments
from fixmax.api.many_graphs import table_of_each
from fixmax.api.options import ForOneMutant, takes
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.model.rule_names import rule_name
from fixmax.fixation.questions import census
from fixmax.fixation.questions.slope import Slope, slope_of
from fixmax.fixation.shared.floats import ELIMINATION_ERROR
from fixmax.io.formats.graph6_batches import Batch
from fixmax.io.several import Graphs, one_or_several
from fixmax.network import Network
from fixmax.runtime.effort import Effort

if TYPE_CHECKING:
    import pandas as pd


@takes(ForOneMutant, tol=None)
def fixation_slope(
    graph: Any, seeds: Iterable[Hashable] | None = None, method: str = "auto", **options: Unpack[ForOneMutant]
) -> Slope | pd.DataFrame:
    """Weak selection: how fast the fixation probability rises with r at r = 1, and the graph's effective size.

    Parameters
    ----------
    graph : Network, path, graph object, or several graphs
        Anything that :func:`load` takes, a graph6, sparse6 or digraph6 file of many graphs, or a list of them.
    seeds : collection of labels, optional
        The nodes on which the mutants start. Without them, the slope is that of one random mutant.
    method : str
        ``"exact"`` solves an equation for each pair of nodes, on up to 5,000 nodes. ``"dual"`` samples. ``"auto"``
        solves where it can.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    placement : str
        Where one random mutant arises: ``"uniform"``, or by ``"temperature"``, where nodes are replaced most often.
    tol, rtol : float, optional
        The most that either side of a sampled interval may reach: in the slope's own units (no limit by default), and
        as a share of it (0.05 by default).
    rng, threads, max_seconds
        How precise the answer is, and the work that it may take. See :func:`fixation_probability`.

    Returns
    -------
    Slope or pandas.DataFrame
        The probability at r = 1, the slope, and the effective size.
        Several graphs give a table with a row for each. Its columns are ``graph``, which counts from 0, the attributes
        of one answer, ``nodes``, ``rule`` and, in place of the notice, ``reason``. A graph that cannot be used has
        only its ``reason``. The time limit is for the whole table.

    Raises
    ------
    InputError
        If a single graph cannot be used, a label is unknown, or an argument is out of range.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    amplification : The comparison with the complete graph at any r.
    node_slopes : Each node's share of the slope.
    cooperation : Weak selection for a trait that helps others at a cost.

    References
    ----------
    .. [1] Allen et al. (2020). Transient amplifiers of selection and reducers of fixation for death-Birth updating on
       graphs. PLoS Computational Biology 16, e1007529.
    .. [2] McAvoy and Allen (2021). Fixation probabilities in evolutionary dynamics under weak selection.
       arXiv:1908.03827.
    .. [3] Durocher, Karras, Pavlogiannis and Tkadlec (2022). Invasion dynamics in the biased voter process. IJCAI.
       arXiv:2201.08207.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.fixation_slope(nx.petersen_graph(), [0, 1]))
    fp at r = 1: 0.2
    slope: 0.733333 (exact)
    effective size: 10 (exact)
    """
    graphs = one_or_several(graph)  # first, since reading does not count against the time limit
    effort = arguments.effort_for_a_mean(**options)
    method = arguments.method(method, Question.SLOPE)
    rule = rule_name(options["rule"])
    placement = options["placement"]
    arguments.check_placement(placement, seeds)
    if isinstance(seeds, Iterator):  # each graph goes through them anew
        seeds = list(seeds)

    def slope_on(network: Network, own_effort: Effort) -> Slope:
        process = arguments.process(network, 1, rule)
        return slope_of(process, arguments.given_or_random(process, seeds, 1, placement), method, own_effort)

    if isinstance(graphs, Graphs):
        is_plain = seeds is None and placement == "uniform" and method != "dual"
        solve = partial(_solved_rows, rule) if is_plain else None
        return table_of_each(graphs, slope_on, Slope, effort, solve).assign(rule=rule)
    return slope_on(graphs, effort)


def _solved_rows(rule: str, batch: Batch) -> pd.DataFrame:
    import pandas as pd

    process = arguments.process(batch.union, 1, rule)
    ends = np.outer([1, 1 - ELIMINATION_ERROR, 1 + ELIMINATION_ERROR], census.times_apart(process, batch.n))
    sizes = process.dual_rule.effective_size_offset + 2 * ends
    names = ["slope", "low", "high", "effective_size", "effective_size_low", "effective_size_high"]
    table = pd.DataFrame(dict(zip(names, np.r_[ends / batch.n, sizes], strict=True)), batch.numbers)
    return table.assign(neutral=1 / batch.n, method="exact", nodes=batch.n, reason=None)
