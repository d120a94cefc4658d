"""How likely are given seeds to take every node?"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from fixmax.api import arguments
from fixmax.errors import InputError
from fixmax.fixation.choice import estimate_sets, for_scoring
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.streams import Rng


def fixation_probability(
    graph: Any,
    seeds: Iterable[Hashable],
    r: float,
    method: str = "auto",
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Estimate:
    """The probability that a trait with bias r, starting on the seeds, takes every node.

    Parameters
    ----------
    graph
        A :class:`Network`, or anything that :func:`load` takes.
    seeds
        Node labels, or a mapping that marks them with 1 and other nodes with 0.
    r
        The bias: above 1 the trait is favoured.
    method
        ``"exact"`` (r = 1, or up to 24 nodes), ``"dual"``, ``"guided"`` (rare fixation, r < 1), ``"local"``
        (few seeds on a large graph, r > 1), or ``"forward"`` (the paper's Monte Carlo). ``"auto"`` is exact at
        r = 1 and up to 18 nodes, and otherwise picks among the next three.
    tol
        The most that either side of the 95% interval may reach.
    rtol
        The same, as a share of fp; sampling goes on until both are met. By default it aims at 0.2, for a few
        extra seconds at most. ``math.inf`` leaves only ``tol``.
    rng
        A seed or a numpy Generator. None takes fresh entropy.
    threads
        By default, every core. The result does not depend on it.
    max_seconds
        Stop after about this long, with the wider interval reached by then.

    Raises
    ------
    InputError
        For an unknown seed or a bad argument.
    ConvergenceError
        If an exact value cannot be vouched for.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.fixation_probability(nx.cycle_graph(10), [0], r=2))
    fp = 0.400313 (exact)
    """
    return fixation_probabilities(
        graph,
        [seeds],
        r,
        method,
        rule=rule,
        node_bias=node_bias,
        tol=tol,
        rtol=rtol,
        rng=rng,
        threads=threads,
        max_seconds=max_seconds,
    )[0]


def fixation_probabilities(
    graph: Any,
    seed_sets: Iterable[Iterable[Hashable]],
    r: float,
    method: str = "auto",
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> list[Estimate]:
    """:func:`fixation_probability` for several seed sets, on the same chains and at about the cost of one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> hub, leaf = fixmax.fixation_probabilities(nx.star_graph(29), [[0], [1]], r=1.5)
    >>> leaf.high < hub.low
    True
    """
    if isinstance(seed_sets, Mapping):
        raise InputError("seed_sets must be a list of seed sets; for a dictionary, pass its values().")
    process, effort = (
        arguments.process(graph, r, rule, node_bias),
        arguments.effort(tol, rtol, rng, threads, max_seconds),
    )
    sets = [arguments.seed_nodes(process.network, seeds) for seeds in seed_sets]
    return estimate_sets(process, sets, arguments.method(method), for_scoring(effort, process))
