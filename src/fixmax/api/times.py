"""How long does it take?"""

from collections.abc import Hashable, Iterable
from typing import Any

from fixmax.api import arguments
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.fixation.times import Times, times_of
from fixmax.names import TIME_METHODS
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

    A step updates one node, so n steps are one generation.

    Parameters
    ----------
    method
        ``"exact"`` (up to 24 nodes) or ``"forward"``. ``"auto"`` is exact up to 18 nodes.
    tol, rtol
        The most that either side of a sampled interval may reach: in steps (no limit by default), and as a share
        of the mean (0.05 by default). Where fixation is rare, the default gives its time a few extra seconds only.
    graph, seeds, r, rng, threads, max_seconds
        As in :func:`fixation_probability`.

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
    return times_of(process, nodes, arguments.one_of("method", method, TIME_METHODS), effort)
