"""What candidates, given nodes and costs add to the time of choosing seeds."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import fixmax
from benchmarks.common import NETWORKS, Row, network, race, row


def rows() -> Iterator[Row]:
    for name in NETWORKS:
        graph, rng = network(name), np.random.default_rng(0)
        degrees = np.bincount(graph.in_weights.indices)
        constraints = {
            "candidates": graph.labels_of(rng.permutation(graph.n)[: 3 * graph.n // 4]),
            "given": graph.labels_of(rng.permutation(graph.n)[:3]),
            "costs": dict(zip(graph.labels, np.sqrt(degrees) * rng.uniform(0.5, 2, graph.n), strict=True)),
        }
        constrained, plain = race(partial(_select, graph, constraints), partial(_select, graph, {}), rounds=2).T
        against = "time with candidates, given nodes and costs, over that without"
        yield row(f"`select`, {name.title()}, k = 5%, r = 1.02", against, constrained / plain, "×", at_most=1.5)


def _select(graph: fixmax.Network, constraints: dict[str, Any]) -> float:
    fixmax.select_seeds(graph, "5%", 1.02, threads=2, **constraints)
    return 1
