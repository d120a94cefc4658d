"""The public functions. The command line and the workflow call these."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fixmax import arguments
from fixmax.errors import InputError
from fixmax.fixation.budget import Budget
from fixmax.fixation.estimate import estimate_sets
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.streams import Rng, Stream
from fixmax.io import load
from fixmax.names import (
    BIAS_AWARE_STRATEGIES,
    CONVENTIONS,
    DEFAULT_BIASES,
    DEFAULT_TOLERANCE,
    METHODS,
    PAPER_STRATEGIES,
    STRATEGIES,
)
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.selection import pivots
from fixmax.selection.strategies import Choice, choose

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Selection:
    """Chosen seeds, and how good they are.

    Attributes
    ----------
    seeds
        Node labels, in the graph's own terms.
    estimate
        Their fixation probability, from samples that played no part in choosing them.
    upper_bound
        No k seeds do better than this, sampling error included. None where the strategy gives no bound.
    strategy
        The strategy's name.
    """

    seeds: list[Hashable]
    estimate: Estimate
    upper_bound: float | None
    strategy: str


def fixation_probability(
    graph: Any,
    seeds: Iterable[Hashable],
    r: float,
    method: str = "auto",
    *,
    tol: float = DEFAULT_TOLERANCE,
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
        ``"exact"`` (r = 1, or up to 24 nodes), ``"dual"``, or ``"forward"`` (the paper's Monte Carlo).
        ``"auto"`` is exact at r = 1 and up to 18 nodes, and the dual otherwise.
    tol
        The half-width of the 95% interval to aim for.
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
        graph, [seeds], r, method, tol=tol, rng=rng, threads=threads, max_seconds=max_seconds
    )[0]


def fixation_probabilities(
    graph: Any,
    seed_sets: Iterable[Iterable[Hashable]],
    r: float,
    method: str = "auto",
    *,
    tol: float = DEFAULT_TOLERANCE,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
    _shards: Iterable[Any] = (),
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
    network, r, tol = load(graph), arguments.bias(r), arguments.tolerance(tol)
    sets = [arguments.seed_nodes(network, seeds) for seeds in seed_sets]
    method, budget = arguments.one_of("method", method, METHODS), arguments.budget(threads, max_seconds)
    return estimate_sets(network, sets, r, method, tol, scoring_stream(Stream.of(rng), r), budget, _shards)


def choose_seeds(
    graph: Any,
    k: int | str,
    r: float,
    strategy: str = "refined",
    *,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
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
    task = _Task.of(graph, k, convention, method, tol, rng)
    return task.labels(task.choose(strategy, arguments.bias(r), arguments.budget(threads, max_seconds)))


def select_seeds(
    graph: Any,
    k: int | str,
    r: float,
    strategy: str = "refined",
    *,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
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
    graph, r, method, tol, rng, threads, max_seconds
        As in :func:`fixation_probability`.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> best = fixmax.select_seeds(nx.karate_club_graph(), k=2, r=1.05)
    >>> sorted(best.seeds), best.estimate.value / best.upper_bound > 0.97
    ([0, 33], True)
    """
    task, r = _Task.of(graph, k, convention, method, tol, rng), arguments.bias(r)
    budget = arguments.budget(threads, max_seconds)
    choice = task.choose(strategy, r, budget.share(0.6))
    (estimate,) = task.score([choice], r, budget.share())
    bound = None if choice.upper_bound is None else max(choice.upper_bound, estimate.value)
    return Selection(task.labels(choice), estimate, bound, strategy)


def compare(
    graph: Any,
    k: int | str,
    r: float | Iterable[float] = DEFAULT_BIASES,
    strategies: Sequence[str] | None = None,
    *,
    convention: str = "outgoing",
    method: str = "auto",
    tol: float = DEFAULT_TOLERANCE,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> pd.DataFrame:
    """Score several strategies at several biases: the paper's experiment, on any graph.

    Parameters
    ----------
    strategies
        By default the paper's seven, with the sampled closeness or betweenness where the exact one would take hours.
    graph, k, r, convention, method, tol, rng, threads, max_seconds
        As in :func:`select_seeds`. The time limit is for the whole table.

    Returns
    -------
    pandas.DataFrame
        One row for each r and strategy, with the columns ``n, k, r, strategy, fp, low, high, method, seeds``.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> table = fixmax.compare(nx.karate_club_graph(), k=2, r=[1, 1.1])
    >>> len(table), table.loc[0, "strategy"]
    (14, 'degree')
    """
    import pandas as pd

    task, budget = _Task.of(graph, k, convention, method, tol, rng), arguments.budget(threads, max_seconds)
    biases = list(dict.fromkeys(map(arguments.bias, r if isinstance(r, Iterable) and not isinstance(r, str) else [r])))
    names = _affordable_strategies(task.network, budget) if strategies is None else strategies
    names = [
        arguments.one_of("strategy", name, STRATEGIES)
        for name in dict.fromkeys([names] if isinstance(names, str) else names)
    ]
    if not (biases and names):
        raise InputError("Give at least one value of r and one strategy.")
    once = {name: task.choose(name, 1.0, budget.share(0.3)) for name in names if name not in BIAS_AWARE_STRATEGIES}
    rows = []
    for done, bias in enumerate(biases):
        part = budget.share(1 / (len(biases) - done))
        choices = [once.get(name) or task.choose(name, bias, part.share(0.5)) for name in names]
        for name, choice, found in zip(names, choices, task.score(choices, bias, part.share()), strict=True):
            rows.append(
                (
                    task.network.n,
                    task.k,
                    bias,
                    name,
                    found.value,
                    found.low,
                    found.high,
                    found.method,
                    task.labels(choice),
                )
            )
    return pd.DataFrame(rows, columns=["n", "k", "r", "strategy", "fp", "low", "high", "method", "seeds"])


def scoring_stream(root: Stream, r: float) -> Stream:
    """Apart from every stream that chooses seeds, even under the same ``rng``."""
    return root.child("score", r)


@dataclass(frozen=True)
class _Task:
    network: Network
    k: int
    convention: str
    method: str
    tol: float
    stream: Stream

    @classmethod
    def of(cls, graph: Any, k: Any, convention: str, method: str, tol: float, rng: Rng) -> _Task:
        network = load(graph)
        options = (
            arguments.one_of("convention", convention, CONVENTIONS),
            arguments.one_of("method", method, METHODS),
        )
        return cls(network, arguments.seed_count(k, network.n), *options, arguments.tolerance(tol), Stream.of(rng))

    def choose(self, strategy: str, r: float, budget: Budget) -> Choice:
        arguments.one_of("strategy", strategy, STRATEGIES)
        stream = self.stream.child("choose", strategy, r if strategy in BIAS_AWARE_STRATEGIES else None)
        return choose(self.network, self.k, r, strategy, self.convention, self.method, self.tol, stream, budget)

    def score(self, choices: Sequence[Choice], r: float, budget: Budget) -> list[Estimate]:
        sets = [choice.nodes for choice in choices]
        return estimate_sets(self.network, sets, r, self.method, self.tol, scoring_stream(self.stream, r), budget)

    def labels(self, choice: Choice) -> list[Hashable]:
        return [self.network.labels[node] for node in choice.nodes]


def _affordable_strategies(network: Network, budget: Budget) -> list[str]:
    slow = [name for name in PAPER_STRATEGIES if pivots.is_too_slow(network, name, budget.share(0.3))]
    for name in slow:
        minutes = pivots.exact_seconds(network, name) / 60
        notify(f"Exact {name} would take about {minutes:.0f} minutes, so {name}-sampled stands in.")
    return [f"{name}-sampled" if name in slow else name for name in PAPER_STRATEGIES]
