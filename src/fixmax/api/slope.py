"""How much does a slight bias help?"""

from collections.abc import Hashable, Iterable
from typing import Any

from fixmax.api import arguments
from fixmax.errors import InputError
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.fixation.slope import Slope, slope_of
from fixmax.names import SLOPE_METHODS
from fixmax.runtime.streams import Rng


def fixation_slope(
    graph: Any,
    seeds: Iterable[Hashable] | None = None,
    method: str = "auto",
    *,
    rule: str = PAPER_RULE,
    placement: str = "uniform",
    tol: float | None = None,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Slope:
    """The paper's c(G,S), which is the derivative of fp in r at r = 1, and the graph's effective size.

    Parameters
    ----------
    seeds
        Node labels. Without them, the slope is that of one uniformly random mutant.
    method
        ``"exact"`` solves n² equations, on up to 5,000 nodes and in under 2 GB. ``"dual"`` samples.
        ``"auto"`` solves where it can.
    tol, rtol
        The most that either side of a sampled interval may reach: in the slope's own units (no limit by default),
        and as a share of it (0.05 by default).
    graph, rng, threads, max_seconds
        As in :func:`fixation_probability`.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.fixation_slope(nx.petersen_graph(), [0, 1]))
    fp at r = 1: 0.2
    slope: 0.733333 (exact)
    effective size: 10 (exact)
    """
    process, effort = (
        arguments.process(graph, 1, rule),
        arguments.effort_for_a_mean(tol, rtol, rng, threads, max_seconds),
    )
    if seeds is not None and placement != "uniform":
        raise InputError("A placement is for a random mutant. Leave out either it or the seeds.")
    nodes = (
        arguments.random_seeds(process, 1, placement) if seeds is None else arguments.seed_nodes(process.network, seeds)
    )
    return slope_of(process, nodes, arguments.one_of("method", method, SLOPE_METHODS), effort)
