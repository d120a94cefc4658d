"""Ten nodes to commit, with their bound and the long-run share to ± 0.002. On two threads, without the reading."""

import math
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import fixmax
from benchmarks.common import Row, network, row, timed
from benchmarks.horizon import peak_gigabytes
from benchmarks.large_graphs import collected
from fixmax.pipeline.catalogue import paper_networks

_NOISY = {"r": 1.05, "noise": (0, 0.05)}
_PEERS_NOISE = 0.05
_BURN_IN = 100  # five times the memory that this noise leaves
_STRETCH = 400
_STRETCHES = 40


def rows() -> Iterator[Row]:
    million = nx.to_scipy_sparse_array(nx.barabasi_albert_graph(10**6, 3, seed=0))
    internet = collected("as-22july06")
    hubs = fixmax.choose_seeds(internet, 10, 1, "degree")
    for case in (
        ("the whole of Twitter", paper_networks()["twitter"]["source"], _NOISY, 5, 1),
        ("a million nodes", million, _NOISY, 30, 1.5),
        ("as-22july06, against its ten hubs", internet, {"r": 1, "opposed": hubs}, 10, None),
    ):
        # In a process of its own, whose peak memory is then that of this graph alone.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield from pool.submit(_measure, *case).result()
    yield from _beside_sponet()


def _measure(name: str, graph: Any, options: dict[str, Any], seconds: float, gigabytes: float | None) -> list[Row]:
    fixmax.select_seeds(nx.karate_club_graph(), 2, 1.05, commit=True, noise=0.1, tol=0.05)  # to compile
    whole = fixmax.load(graph, whole_graph=True)
    lap, chosen = timed(partial(fixmax.select_seeds, whole, 10, commit=True, threads=2, **options))
    work = f"ten to commit on {name}"
    return [
        row(work, f"time, for a share of {chosen.estimate.value:.3f}", lap, "s", at_most=seconds),
        row(work, "their share over the upper bound", chosen.estimate.value / chosen.upper_bound, "×"),
        row(work, "memory", peak_gigabytes(), "GB", at_most=gigabytes),
    ]


def _beside_sponet() -> Iterator[Row]:
    """SPoNet has noise and a bias, but no fixed node. Its error comes from the means of long stretches of one run."""
    from sponet import CNVM, CNVMParameters

    graph = nx.from_scipy_sparse_array(network("wiki").in_weights)
    r = 1.05
    imitation = np.array([[0, 1], [1 / r, 0]])  # from the row's type to the column's, as under fitness-at-death
    # SPoNet's noise draws one of the two types, so half of its events change nothing.
    noise = 2 * _PEERS_NOISE * (1 - np.eye(2))
    model = CNVM(CNVMParameters(2, network=graph, r=imitation, r_tilde=noise / 2))
    start = np.zeros(len(graph), int)
    model.simulate(1, start, 2)
    duration = _BURN_IN + _STRETCH * _STRETCHES
    lap, (_, states) = timed(partial(model.simulate, duration, start, duration // 4 + 1))
    means = states[-_STRETCH * _STRETCHES // 4 :].mean(axis=1).reshape(_STRETCHES, -1).mean(axis=1)
    reach = 1.96 * means.std(ddof=1) / math.sqrt(_STRETCHES)
    options: dict[str, Any] = {"noise": _PEERS_NOISE, "rule": "fitness-at-death", "threads": 1, "rtol": math.inf}
    ask = partial(fixmax.spread, fixmax.load(graph, weight=None), None, r, math.inf, **options)
    ask(tol=0.05)
    seconds, table = timed(partial(ask, tol=reach))
    assert abs(table["share"].item() - means.mean()) < 3 * reach
    work = f"the long-run share of a noisy voter model on Wiki, to ± {reach:.1g}"
    yield row(work, "speed-up over SPoNet, on one thread", lap / seconds, "×", at_least=20)
