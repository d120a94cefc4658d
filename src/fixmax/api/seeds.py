"""Which k nodes make the best seeds?"""

from collections.abc import Hashable, Iterable
from typing import Any

from fixmax.api import arguments
from fixmax.api.constraints import EVERYTHING, menu_of
from fixmax.api.results import Selection
from fixmax.fixation.choice import estimate_sets, for_scoring
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime import progress
from fixmax.runtime.effort import FIRST_SHARE
from fixmax.runtime.streams import Rng
from fixmax.selection.certificate import checked_bound
from fixmax.selection.fewest import fewest
from fixmax.selection.task import Choice, Task, choose


def choose_seeds(
    graph: Any,
    k: float | str,
    r: float,
    strategy: str = "refined",
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    candidates: Any = None,
    given: Iterable[Hashable] | None = None,
    costs: Any = None,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> list[Hashable]:
    """The seeds that :func:`select_seeds` would give, without the work of scoring them.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> fixmax.choose_seeds(nx.karate_club_graph(), k=2, r=1.05, strategy="degree")
    [33, 0]
    """
    process = arguments.process(graph, r, rule, node_bias)
    task = arguments.task(process, menu_of(process.network, k, candidates, given, costs), convention, method)
    choice = choose(task, arguments.strategy(strategy), arguments.effort(tol, rtol, rng, threads, max_seconds))
    return task.process.network.labels_of(choice.nodes)


def select_seeds(
    graph: Any,
    k: float | str,
    r: float,
    strategy: str = "refined",
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    candidates: Any = None,
    given: Iterable[Hashable] | None = None,
    costs: Any = None,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Selection:
    """Choose k seeds, and estimate their fixation probability on fresh samples.

    Parameters
    ----------
    k
        A number of nodes, or a share of them such as ``"5%"``.
    strategy
        ``"refined"``, the best that fixmax can do; the paper's ``"greedy"``, ``"degree"``, ``"temperature"``,
        ``"pagerank"``, ``"eigenvector"``, ``"betweenness"`` and ``"closeness"``; ``"betweenness-sampled"`` and
        ``"closeness-sampled"`` for large graphs; ``"random"``; ``"neutral"``, the optimum at r = 1; or
        ``"exhaustive"``, up to 24 nodes.
    convention
        Whether a centrality counts a node's ``"outgoing"`` or ``"incoming"`` edges.
    graph, r, method, tol, rtol, rng, threads, max_seconds
        As in :func:`fixation_probability`.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> best = fixmax.select_seeds(nx.karate_club_graph(), k=2, r=1.05)
    >>> sorted(best.seeds), best.estimate.value / best.upper_bound > 0.97
    ([0, 33], True)
    """
    process = arguments.process(graph, r, rule, node_bias)
    task, effort = (
        arguments.task(process, menu_of(process.network, k, candidates, given, costs), convention, method),
        arguments.effort(tol, rtol, rng, threads, max_seconds),
    )
    with progress.part(0, FIRST_SHARE):
        choice = choose(task, arguments.strategy(strategy), effort.share(FIRST_SHARE))
    with progress.part(FIRST_SHARE, 1):
        (estimate,) = estimate_sets(process, [choice.nodes], task.method, for_scoring(effort.share(), process))
    return _selection(task, choice, estimate, strategy)


def fewest_seeds(
    graph: Any,
    target: float,
    r: float,
    strategy: str = "refined",
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    candidates: Any = None,
    given: Iterable[Hashable] | None = None,
    costs: Any = None,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
    rtol: float | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Selection:
    """As few seeds as the strategy needs to reach a fixation probability.

    The whole interval of the estimate, from fresh samples, lies at or above the target. If no smaller set gets
    there, the seeds are all the nodes, and a notice says so. The other arguments are as in :func:`select_seeds`.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> len(fixmax.fewest_seeds(nx.path_graph(7), target=0.9, r=2).seeds)
    4
    """
    process = arguments.process(graph, r, rule, node_bias)
    task = arguments.task(process, menu_of(process.network, EVERYTHING, candidates, given, costs), convention, method)
    effort = arguments.effort(tol, rtol, rng, threads, max_seconds)
    choice, estimate = fewest(task, arguments.strategy(strategy), arguments.target(target), effort)
    return _selection(task, choice, estimate, strategy)


def _selection(task: Task, choice: Choice, estimate: Estimate, strategy: str) -> Selection:
    bound = checked_bound(choice.upper_bound, estimate)
    if bound is None and task.menu.leaves_no_choice:  # these seeds are the best, whatever their fp
        bound = estimate.high
    labels, count = task.process.network.labels_of(choice.nodes), len(task.menu.given)
    return Selection(labels, estimate, bound, strategy, task.menu.cost_of(choice.nodes[count:]), tuple(labels[:count]))
