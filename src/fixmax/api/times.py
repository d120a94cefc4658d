"""How long does it take?"""

from collections.abc import Hashable, Iterable
from typing import Any

from fixmax.api import arguments
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.fixation.times import Times, times_of
from fixmax.runtime.streams import Rng


def fixation_time(
    graph: Any,
    seeds: Iterable[Hashable],
    r: float,
    method: str = "auto",
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    tol: float | None = None,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Times:
    """The mean steps until one type holds every node, and until the mutants do, given that they do.

    A step is one update of the rule, even if it changes nothing. So n steps are about one generation.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seeds : collection of labels
        The nodes on which the mutants start. A mapping to 0 and 1 means the nodes marked 1.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    method : str
        ``"exact"`` (up to 24 nodes) or ``"forward"``, which simulates. ``"auto"`` is exact up to 18 nodes.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias : mapping, Series, attribute name or path, optional
        A bias for each node. Those that are not listed have ``r``.
    tol, rtol : float, optional
        The most that either side of a sampled interval may reach: in steps (no limit by default), and as a share of the
        mean (0.05 by default). Where fixation is rare, the default gives its time a few extra seconds only.
    rng, threads, max_seconds
        How precise the answer is, and the work that it may take. See :func:`fixation_probability`.

    Returns
    -------
    Times
        The absorption time and the conditional fixation time, with their intervals.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.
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
    """
    process = arguments.process(graph, r, rule, node_bias)
    effort = arguments.effort_for_a_mean(tol, rtol, rng, threads, max_seconds)
    nodes = arguments.seed_nodes(process.network, seeds)
    return times_of(process, nodes, arguments.method(method, Question.TIME), effort)
