"""When does a graph favour cooperation?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from fixmax.api import arguments
from fixmax.api.many_graphs import table_of_each
from fixmax.api.options import ForSolving, takes
from fixmax.fixation.model.rule_names import rule_name
from fixmax.fixation.questions.slope.games import Cooperation, cooperation_of
from fixmax.io.several import Graphs, one_or_several
from fixmax.names import PAYOFFS
from fixmax.network import Network
from fixmax.runtime.effort import Effort

if TYPE_CHECKING:
    import pandas as pd


@takes(ForSolving)
def cooperation(
    graph: Any, seeds: Iterable[Hashable] | None = None, *, payoffs: str = "averaged", **options: Unpack[ForSolving]
) -> Cooperation | pd.DataFrame:
    """Weak selection: the ratio of benefit to cost above which a graph favours cooperation.

    A mutant is a cooperator, who pays c in each game so that the other player gains b. A node plays with the nodes
    that it can copy, and its fitness is 1 + δ × its payoff. Cooperation is *favoured* if a small δ raises its fixation
    probability. The answer says nothing about strong selection. It is solved, not sampled, on up to 5,000 nodes.

    Parameters
    ----------
    graph : Network, path, graph object, or several graphs
        Anything that :func:`load` takes, a graph6, sparse6 or digraph6 file of many graphs, or a list of them.
    seeds : collection of labels, optional
        The nodes on which the cooperators start. Without them, one arises on a random node.
    payoffs : str
        A node's payoff is the weighted mean over its games (``"averaged"``), or their weighted sum (``"accumulated"``).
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
    Cooperation or pandas.DataFrame
        The critical ratio, and the verdict: whether a large b favours cooperation, a large harm favours spite, or
        neither. Several graphs give a table with a row for each. Its columns are ``graph``, which counts from 0, the
        attributes of one answer, ``nodes``, ``rule`` and, in place of the notice, ``reason``. A graph that cannot be
        used has only its ``reason``. The time limit is for the whole table.

    Raises
    ------
    InputError
        If a single graph cannot be used or is too large, a label is unknown, or an argument is out of range.
    ConvergenceError
        If the solver cannot vouch for its answer, or the time runs out.

    See Also
    --------
    fixation_slope : Weak selection for a trait whose advantage is constant.

    References
    ----------
    .. [1] Allen et al. (2017). Evolutionary dynamics on any population structure. Nature 544.
    .. [2] McAvoy and Allen (2021). Fixation probabilities in evolutionary dynamics under weak selection.
       arXiv:1908.03827.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> found = fixmax.cooperation(nx.petersen_graph())
    >>> found.verdict, round(found.critical_ratio, 6)
    ('cooperation', 6.0)
    """
    graphs = one_or_several(graph)  # first, since reading does not count against the time limit
    effort = arguments.effort_to_solve(**options)
    payoffs = arguments.one_of("payoffs", payoffs, PAYOFFS)
    rule = rule_name(options["rule"])
    placement = options["placement"]
    arguments.check_placement(placement, seeds)
    if isinstance(seeds, Iterator):  # each graph goes through them anew
        seeds = list(seeds)

    def cooperation_on(network: Network, own_effort: Effort) -> Cooperation:
        process = arguments.process(network, 1, rule)
        start = arguments.given_or_random(process, seeds, 1, placement)
        return cooperation_of(process, start, payoffs, own_effort)

    if isinstance(graphs, Graphs):
        return table_of_each(graphs, cooperation_on, Cooperation, effort).assign(rule=rule)
    return cooperation_on(graphs, effort)
