"""How long does it take?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from fixmax.api import arguments
from fixmax.api.many_graphs import table_of_each
from fixmax.api.options import ForAnySeeds, takes
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.model.rule_names import rule_name
from fixmax.fixation.questions.times import Times, times_of
from fixmax.io.several import Graphs, one_or_several
from fixmax.network import Network
from fixmax.runtime.effort import Effort

if TYPE_CHECKING:
    import pandas as pd


@takes(ForAnySeeds, tol=None)
def fixation_time(
    graph: Any,
    seeds: Iterable[Hashable] | None = None,
    r: float | None = None,
    method: str = "auto",
    *,
    random: int | str | None = None,
    **options: Unpack[ForAnySeeds],
) -> Times | pd.DataFrame:
    """The mean steps until one type holds every node, and until the mutants do, given that they do.

    A step is one update of the rule, even if it changes nothing. So n steps are about one generation.

    Parameters
    ----------
    graph : Network, path, graph object, or several graphs
        Anything that :func:`load` takes, a graph6, sparse6 or digraph6 file of many graphs, or a list of them.
    seeds : collection of labels, optional
        The nodes on which the mutants start. A mapping to 0 and 1 means the nodes marked 1.
    r : float
        The bias: a mutant's fitness, where a resident's is 1. It must be given.
    method : str
        ``"exact"`` takes up to 24 nodes, and larger graphs whose twin nodes leave few states. ``"forward"`` simulates
        every step, and ``"flips"`` skips those in which nothing changes. ``"auto"`` solves where that is quick.
    random : int or str, optional
        In place of ``seeds``: the number of mutants that arise on random nodes, or a share such as ``"5%"``. The time
        to fixation is the mean over the runs that fix, so a start counts in proportion to its fixation probability.
    placement : str
        Where one random mutant arises: ``"uniform"``, or by ``"temperature"``, where nodes are replaced most often.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias, fitness
        See :func:`fixation_probability`.
    tol, rtol : float, optional
        The most that either side of a sampled interval may reach: in steps (no limit by default), and as a share of the
        mean (0.05 by default). Where fixation is rare, the default gives its time a few extra seconds only.
    rng, threads, max_seconds
        How precise the answer is, and the work that it may take. See :func:`fixation_probability`.

    Returns
    -------
    Times or pandas.DataFrame
        The absorption time and the conditional fixation time, with their intervals.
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
    plot_runs : Draw some runs.
    fixation_probability : How likely fixation is.

    References
    ----------
    .. [1] Durocher, Karras, Pavlogiannis and Tkadlec (2022). Invasion dynamics in the biased voter process. IJCAI.
       arXiv:2201.08207.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.fixation_time(nx.complete_graph(10), [0], r=0.5))
    mean steps to absorption: 14.7244 (exact)
    mean steps to fixation, given that it happens: 57.4513 (exact)
    >>> round(fixmax.fixation_time(nx.star_graph(5), r=1.5, random=1, placement="temperature").fixation_steps, 2)
    15.85
    """
    if (seeds is None) == (random is None):
        raise InputError("Give either the seeds, or their number as random, such as random=1.")
    bias = arguments.bias(r)
    graphs = one_or_several(graph)  # before the effort, since reading does not count against the time limit
    method = arguments.method(method, Question.TIME)
    rule = rule_name(options["rule"])
    placement = options["placement"]
    arguments.check_placement(placement, seeds)
    arguments.check_random(random)
    if isinstance(seeds, Iterator):  # each graph goes through them anew
        seeds = list(seeds)
    effort = arguments.effort_for_a_mean(**options)

    def times_on(network: Network, own_effort: Effort) -> Times:
        process = arguments.process(network, bias, **options)
        return times_of(process, arguments.given_or_random(process, seeds, random, placement), method, own_effort)

    if isinstance(graphs, Graphs):
        return table_of_each(graphs, times_on, Times, effort).assign(rule=rule)
    return times_on(graphs, effort)
