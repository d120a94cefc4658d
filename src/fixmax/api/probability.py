"""How likely are given seeds to take every node?"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Unpack

from fixmax.api import arguments
from fixmax.api.options import ForGivenSeeds, takes
from fixmax.errors import InputError
from fixmax.fixation.questions.probability import estimate_sets, for_scoring
from fixmax.fixation.shared.intervals import Estimate


@takes(ForGivenSeeds)
def fixation_probability(
    graph: Any, seeds: Iterable[Hashable], r: float, method: str = "auto", **options: Unpack[ForGivenSeeds]
) -> Estimate:
    """The probability that mutants which start on the seeds take over every node.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seeds : collection of labels
        The nodes on which the mutants start. A mapping to 0 and 1 means the nodes marked 1.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    method : str
        ``"auto"`` solves exactly at r = 1, up to 18 nodes, and where the nodes fall into few classes of twins, as on a
        star. Otherwise it picks the quickest sampler. If that falls short on up to 24 nodes, it solves after all. To
        insist, give ``"exact"`` (up to 24 nodes, or more if twin nodes leave few states), ``"dual"``, ``"guided"``
        (r < 1), ``"local"`` (r > 1), ``"forward"`` (plain simulation), or ``"flips"`` (forward runs that
        skip the steps in which nothing changes, under any rule and bias).
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias : mapping, Series, attribute name or path, optional
        A bias for each node. Those that are not listed have ``r``.
    fitness : DataFrame, mapping or path, optional
        In place of that, each type's fitness where it sits: the columns ``node``, ``mutant`` and ``resident``, or a
        mapping to such pairs. ``r`` multiplies the mutant's. Nodes that are not listed have ``r`` and 1.
    tol : float
        The most that either side of the 95% interval may reach.
    rtol : float, optional
        The same, as a share of the probability. Sampling goes on until both are met. By default it aims at 0.2, for a
        few extra seconds at most. ``math.inf`` leaves only ``tol``.
    rng : int, numpy Generator or None
        The random seed. None takes a fresh one.
    threads : int, optional
        By default, every core. The result does not depend on it.
    max_seconds : float, optional
        Stop after about this long, with the wider interval reached by then.

    Returns
    -------
    Estimate
        The probability, its 95% interval and the method that was used.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    fixation_probabilities : Several seed sets at once.
    random_fixation_probability : Mutants that arise at random.
    fixation_time : How long it takes.

    References
    ----------
    .. [1] Durocher, Karras, Pavlogiannis and Tkadlec (2022). Invasion dynamics in the biased voter process. IJCAI.
       arXiv:2201.08207.
    .. [2] Lieberman, Hauert and Nowak (2005). Evolutionary dynamics on graphs. Nature 433.
    .. [3] Antal, Redner and Sood (2006). Evolutionary dynamics on degree-heterogeneous graphs. arXiv:q-bio/0601031.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> print(fixmax.fixation_probability(nx.cycle_graph(10), [0], r=2))
    fp = 0.400313 (exact)
    >>> print(fixmax.fixation_probability(nx.cycle_graph(10), [0], r=2, rule="moran"))
    fp = 0.500489 (exact)
    """
    return fixation_probabilities(graph, [seeds], r, method, **options)[0]


@takes(ForGivenSeeds)
def fixation_probabilities(
    graph: Any,
    seed_sets: Iterable[Iterable[Hashable]],
    r: float,
    method: str = "auto",
    **options: Unpack[ForGivenSeeds],
) -> list[Estimate]:
    """The fixation probabilities of several seed sets.

    Where the sets can share their samples, as they mostly can for r > 1, this costs about as much as one.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seed_sets : collection of collections of labels
        The nodes on which the mutants start, for each case.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    method, rule, node_bias, fitness
        See :func:`fixation_probability`.
    tol, rtol, rng, threads, max_seconds
        How precise the answer is, and the work that it may take. See :func:`fixation_probability`.

    Returns
    -------
    list of Estimate
        One for each set, in order.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    fixation_probability : One seed set.
    node_probabilities : Each node as the only mutant.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> hub, leaf = fixmax.fixation_probabilities(nx.star_graph(29), [[0], [1]], r=1.5)
    >>> round(hub.value, 1), round(leaf.value, 2)
    (0.6, 0.03)
    """
    if isinstance(seed_sets, Mapping):
        raise InputError("seed_sets must be a list of seed sets; for a dictionary, pass its values().")
    process = arguments.process(graph, r, **options)
    effort = arguments.effort(**options)
    sets = [arguments.seed_nodes(process.network, seeds) for seeds in seed_sets]
    return estimate_sets(process, sets, arguments.method(method), for_scoring(effort, process))
