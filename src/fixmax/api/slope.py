"""How much does a slight bias help?"""

from collections.abc import Hashable, Iterable
from typing import Any

from fixmax.api import arguments
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.fixation.slope import Slope, slope_of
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
    """Weak selection: how fast the fixation probability rises with r at r = 1, and the graph's effective size.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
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
    Slope
        The probability at r = 1, the slope, and the effective size.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    amplification : The comparison with the complete graph at any r.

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
    process = arguments.process(graph, 1, rule)
    effort = arguments.effort_for_a_mean(tol, rtol, rng, threads, max_seconds)
    if seeds is not None and placement != "uniform":
        raise InputError("A placement is for a random mutant. Leave out either it or the seeds.")
    nodes = (
        arguments.random_seeds(process, 1, placement) if seeds is None else arguments.seed_nodes(process.network, seeds)
    )
    return slope_of(process, nodes, arguments.method(method, Question.SLOPE), effort)
