"""Which k nodes make the best seeds?"""

from collections.abc import Hashable
from typing import Any, Unpack

from fixmax.api import arguments
from fixmax.api.constraints import EVERYTHING
from fixmax.api.options import ForChoosing, takes
from fixmax.api.results import Selection
from fixmax.fixation.questions.probability import for_scoring
from fixmax.fixation.shared.intervals import Estimate
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE
from fixmax.selection.certificate import checked_bound
from fixmax.selection.fewest import fewest
from fixmax.selection.task import Choice, Task, choose


@takes(ForChoosing)
def choose_seeds(
    graph: Any, k: float | str, r: float, strategy: str = "refined", **options: Unpack[ForChoosing]
) -> list[Hashable]:
    """The seeds that :func:`select_seeds` would give, without the work of scoring them.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    k : int, float or str
        How many seeds to choose, or a share of the nodes such as ``"5%"``. With ``costs``, the most to spend.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    strategy, horizon, commit, committed, opposed, noise, rule, node_bias, fitness, candidates, given, costs, convention
        See :func:`select_seeds`.
    method, tol, rtol, rng, threads, max_seconds
        How to compute, how precisely, and for how long. See :func:`fixation_probability`.

    Returns
    -------
    list of labels
        Any given nodes, and then the chosen ones.

    Raises
    ------
    InputError
        If an argument cannot be used, no candidate is left, or none can be afforded.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    fixation_probabilities : Score several choices at about the cost of one.

    References
    ----------
    .. [1] Durocher, Karras, Pavlogiannis and Tkadlec (2022). Invasion dynamics in the biased voter process. IJCAI.
       arXiv:2201.08207.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> fixmax.choose_seeds(nx.karate_club_graph(), k=2, r=1.05, strategy="degree")
    [33, 0]
    """
    (task,), effort = arguments.tasks(graph, [k], r, options)
    choice = choose(task, arguments.strategy(strategy), effort)
    return task.process.network.labels_of(choice.nodes)


@takes(ForChoosing)
def select_seeds(
    graph: Any, k: float | str, r: float, strategy: str = "refined", **options: Unpack[ForChoosing]
) -> Selection:
    """Choose the seeds that give the mutants their best chance, and estimate that chance.

    The estimate comes from fresh samples, which played no part in the choice.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    k : int, float or str
        How many seeds to choose, or a share of the nodes such as ``"5%"``. With ``costs``, the most to spend.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    strategy : str
        ``"refined"`` is the best that fixmax can do. The others are ``"greedy"``, ``"exhaustive"``, ``"neutral"``,
        ``"random"``, and the rankings ``"degree"``, ``"strength"``, ``"temperature"``, ``"pagerank"``,
        ``"eigenvector"``, ``"betweenness"`` and ``"closeness"``. The last two also come with ``-sampled``, for large
        graphs.
    horizon : float, optional
        Choose for the expected share of the nodes that hold mutants at this time, in place of the fixation probability.
        See :func:`spread` for its unit and its methods. The graph is then taken whole, and need not be connected.
    commit : bool
        The chosen nodes, and any given ones, stay mutants for good. The horizon is then infinite by default.
    committed, opposed, noise
        See :func:`spread`. A fixed node is never chosen.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias, fitness
        See :func:`fixation_probability`.
    candidates : collection of labels or path, optional
        Only these nodes may be chosen.
    given : collection of labels, optional
        Nodes that are seeded already. They are free, and lead the list of seeds.
    costs : mapping, Series, attribute name or path, optional
        What each node costs. Those that are not listed cost 1.
    convention : str
        Whether a ranking counts a node's ``"outgoing"`` or its ``"incoming"`` edges. With ``"graph-tool"``, it is
        what that library computes by default, on the graph as it was before any ``reverse``.
    method, tol, rtol, rng, threads, max_seconds
        How to compute, how precisely, and for how long. See :func:`fixation_probability`.

    Returns
    -------
    Selection
        The seeds, their fixation probability, and for r ≥ 1 an upper bound on that of any allowed choice. With a
        horizon, both are shares of the nodes.

    Raises
    ------
    InputError
        If an argument cannot be used, no candidate is left, or none can be afforded.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    fewest_seeds : The cheapest way to reach a probability.
    compare : Several strategies side by side.
    plot_seeds : Draw the answer.

    References
    ----------
    .. [1] Durocher, Karras, Pavlogiannis and Tkadlec (2022). Invasion dynamics in the biased voter process. IJCAI.
       arXiv:2201.08207.
    .. [2] Petsinis, Pavlogiannis, Tkadlec and Karras (2024). Seed selection in the heterogeneous Moran process. IJCAI.
       arXiv:2404.15986.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> best = fixmax.select_seeds(nx.karate_club_graph(), k=2, r=1.05)
    >>> sorted(best.seeds), round(best.estimate.value, 2), round(best.upper_bound, 2)
    ([0, 33], 0.26, 0.27)
    """
    (task,), effort = arguments.tasks(graph, [k], r, options)
    with progress.part(0, FIRST_SHARE):
        choice = choose(task, arguments.strategy(strategy), effort.share(FIRST_SHARE))
    with progress.part(FIRST_SHARE, 1):
        scoring = for_scoring(effort.share(), task.process)
        (estimate,) = task.objective.score(task.process, [choice.nodes], task.method, scoring)
    return _selection(task, choice, estimate, strategy)


@takes(ForChoosing)
def fewest_seeds(
    graph: Any, target: float, r: float, strategy: str = "refined", **options: Unpack[ForChoosing]
) -> Selection:
    """As few seeds, or as cheap a set, as a strategy needs to reach a fixation probability.

    If only all the nodes together get there, they are the answer, and a notice says so.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    target : float
        The probability to reach. With a horizon, the expected share of the nodes to hold by then.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    strategy, horizon, commit, committed, opposed, noise, rule, node_bias, fitness, candidates, given, costs, convention
        See :func:`select_seeds`.
    method, tol, rtol, rng, threads, max_seconds
        How to compute, how precisely, and for how long. See :func:`fixation_probability`.

    Returns
    -------
    Selection
        Its whole interval, from fresh samples, lies at or above the target.

    Raises
    ------
    InputError
        If an argument cannot be used, or not even all the candidates reach the target.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    select_seeds : The best seeds for a fixed budget.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> len(fixmax.fewest_seeds(nx.path_graph(7), target=0.9, r=2).seeds)
    4
    """
    (task,), effort = arguments.tasks(graph, [EVERYTHING], r, options)
    target = arguments.target(target, task.objective.name)
    choice, estimate = fewest(task, arguments.strategy(strategy), target, effort)
    return _selection(task, choice, estimate, strategy)


def _selection(task: Task, choice: Choice, estimate: Estimate, strategy: str) -> Selection:
    """Put a choice and its score into the form that the user gets."""
    process = task.process
    menu = task.menu
    bound = checked_bound(choice.upper_bound, estimate)
    holds_every_candidate = menu.is_open[choice.nodes].sum() == menu.is_open.sum()
    if bound is None and holds_every_candidate:  # these seeds are the best, whatever their value
        bound = task.objective.bound_on_own_value(process, choice.nodes, estimate)
    labels = process.network.labels_of(choice.nodes)
    given_labels = tuple(labels[: len(menu.given)])
    cost = menu.cost_of(choice.nodes[len(menu.given) :])
    rule = process.rule.name
    return Selection(
        labels,
        estimate,
        bound,
        strategy,
        cost,
        given_labels,
        rule,
        process.bias_name,
        horizon=task.objective.horizon,
        _objective=task.objective,
        _influences=process.influences,
    )
