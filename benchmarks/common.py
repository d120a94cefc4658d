"""The networks, the clock and the row format that the benchmarks share."""

import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

import fixmax
from fixmax.pipeline.catalogue import paper_networks

NETWORKS = ("elegans", "polblogs", "twitter", "wiki")
BIASES = (1.002, 1.02, 1.1)
Row = dict[str, Any]


@cache
def network(name: str) -> fixmax.Network:
    spec = paper_networks()[name]
    return fixmax.load(spec["source"], weight=spec["weight"], largest_component=True)


@cache
def greedy_seeds(name: str, r: float) -> np.ndarray:
    return network(name).indices_of(fixmax.choose_seeds(network(name), "5%", r, "greedy"))


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def race(*contenders: Callable[[], float], rounds: int = 7) -> np.ndarray:
    """Seconds for each unit of work, a column for each contender. They take turns, after a round to warm up."""
    laps = [[np.divide(*timed(contender)) for contender in contenders] for _ in range(rounds + 1)]
    return np.array(laps[1:])


def row(
    work: str,
    against: str,
    values: Any,
    unit: str,
    at_least: float | None = None,
    at_most: float | None = None,
) -> Row:
    """The median of repeated measurements, and their range."""
    value = float(np.median(values))
    met = None if at_least is None and at_most is None else (at_least or 0) <= value <= (at_most or np.inf)
    target = f"≥ {at_least:,g}" if at_least else f"≤ {at_most:,g}" if at_most else None
    spread = {"value": value, "lowest": np.min(values), "highest": np.max(values)}
    return {"work": work, "against": against, **spread, "unit": unit, "target": target, "met": met}
