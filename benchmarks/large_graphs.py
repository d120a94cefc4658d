"""One seed on a large graph: the method that ``auto`` picks, beside the dual."""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np

import fixmax
from benchmarks.common import Row, row, timed

_DUAL_SECONDS = 8  # it is stopped then, or once the target is clear: on some of these graphs it needs minutes


def collected(name: str) -> fixmax.Network:
    from graph_tool import collection

    return fixmax.load(collection.data[name], largest_component=True)


def low_degree_seed(network: fixmax.Network) -> list[object]:
    """The node at three quarters of the ranking by degree."""
    ranking = np.argsort(-np.diff(network.in_weights.indptr), kind="stable")
    return list(network.labels_of([ranking[3 * network.n // 4]]))


def rows() -> Iterator[Row]:
    fixmax.fixation_probability(nx.complete_graph(200), [0], 1.5, "local", tol=0.1)  # compiles
    internet = collected("as-22july06")
    lap, found = timed(partial(fixmax.fixation_probability, internet, low_degree_seed(internet), 1.01, rtol=0.1))
    yield row("one seed, as-22july06, r = 1.01", f"time to reach {found.value:.2g} ± 10%", lap, "s", at_most=10)
    for name, network in (
        ("email-Enron", collected("email-Enron")),
        ("pgp-strong-2009", collected("pgp-strong-2009")),
        ("10^5 nodes", fixmax.load(nx.barabasi_albert_graph(10**5, 3, seed=0))),
    ):
        for r in 1.1, 1.5:
            yield from _beside_the_dual(name, network, r, 15, 10 if (name, r) == ("10^5 nodes", 1.5) else 1 / 1.3)
    for name, graph, r in (
        ("a torus of 100 × 100", nx.grid_2d_graph(100, 100, periodic=True), 1.5),
        ("a torus of 70 × 70", nx.grid_2d_graph(70, 70, periodic=True), 1.1),
        ("5,000 nodes", nx.barabasi_albert_graph(5000, 3, seed=0), 1.1),
    ):
        yield from _beside_the_dual(name, fixmax.load(graph), r, None, 1 / 1.3)


def _beside_the_dual(name: str, network: fixmax.Network, r: float, seconds: float | None, gain: float) -> Iterator[Row]:
    estimate = partial(fixmax.fixation_probability, network, low_degree_seed(network), r, threads=2)
    lap, found = timed(estimate)
    work = f"one seed, {name}, r = {r}"
    yield row(work, f"time by `{found.method}`, to ± {found.reach:.2g}", lap, "s", at_most=seconds)
    dual_lap, dual = timed(partial(estimate, method="dual", max_seconds=max(_DUAL_SECONDS, 1.5 * gain * lap)))
    against = "speed-up over the dual" + (" (at least, as it was stopped)" if dual.notice else "")
    yield row(work, against, dual_lap / lap, "×", at_least=gain)
