"""The spread on whole networks, at r = 1.05 and t = 10, on two threads. Reading is left out."""

import math
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

import fixmax
from benchmarks.common import Row, row, timed
from fixmax.fixation.methods.forward.runs import replay
from fixmax.fixation.model.process import Process
from fixmax.pipeline.catalogue import paper_networks
from fixmax.runtime.streams import Stream

_R = 1.05
_HORIZONS = list(range(1, 11))
_PLAIN_RUNS = 24


def rows() -> Iterator[Row]:
    million = nx.to_scipy_sparse_array(nx.barabasi_albert_graph(10**6, 3, seed=0))
    for name, graph, seconds, gigabytes in (
        ("the whole of Twitter", paper_networks()["twitter"]["source"], 10, 1),
        ("a million nodes", million, 30, 1.5),
    ):
        # In a process of its own, whose peak memory is then that of this graph alone.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield from pool.submit(_measure, name, graph, seconds, gigabytes).result()


def _measure(name: str, graph: str | sparse.csr_array, seconds: float, gigabytes: float) -> list[Row]:
    _compile()
    network = fixmax.load(graph, whole_graph=True)
    work = f"horizon 10, {name}"
    lap, chosen = timed(partial(fixmax.select_seeds, network, 10, _R, horizon=10, threads=2))
    assert chosen.upper_bound is not None
    held = chosen.estimate.value * network.n
    found = [
        row(work, f"time to select 10 seeds, which hold {held:.2g} nodes", lap, "s", at_most=seconds),
        row(work, "their share over the upper bound", chosen.estimate.value / chosen.upper_bound, "×"),
        row(work, "memory", peak_gigabytes(), "GB", at_most=gigabytes),
    ]
    lap, table = timed(partial(fixmax.spread, network, chosen.seeds, _R, _HORIZONS, threads=2))
    reach = ((table["high"] - table["share"]) / table["share"]).max()
    found.append(row(work, f"time for their spread at ten horizons, to ± {reach:.0%}", lap, "s", at_most=5))
    gain = _plain_seconds(network, network.indices_of(chosen.seeds), reach) / lap
    return [*found, row(work, "speed-up over compiled plain steps (extrapolated)", gain, "×")]


def _compile() -> None:
    ring = nx.cycle_graph(40)
    fixmax.select_seeds(ring, 2, _R, horizon=1, tol=0.05)
    fixmax.spread(ring, [0], _R, 1, method="flips")
    _plain_seconds(fixmax.load(ring), np.arange(5), 1.0)


def _plain_seconds(network: fixmax.Network, seeds: np.ndarray, reach: float) -> float:
    """Time some runs of plain steps, and scale up to those that this relative precision needs on two threads."""
    process = Process(network, _R)
    steps = network.n * np.array(_HORIZONS)
    never_stop = np.zeros(1, np.uint8)
    words = Stream(0).words(_PLAIN_RUNS)
    replay(process, seeds, words[0], steps[:1], never_stop)  # builds the tables
    lap, shares = timed(lambda: np.array([replay(process, seeds, word, steps, never_stop) for word in words]))
    relative_spread = (shares.std(axis=0, ddof=1) / shares.mean(axis=0)).max()
    runs = math.ceil((1.96 * relative_spread / reach) ** 2)
    return lap / _PLAIN_RUNS * runs / 2


def peak_gigabytes() -> float:
    """Read this process's own peak. The one that ``resource`` gives starts from its parent's."""
    status = Path("/proc/self/status").read_text("utf-8")
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
