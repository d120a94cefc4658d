"""Tiny probabilities and seeds for r < 1, on two threads."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

import fixmax
from benchmarks import releases
from benchmarks.common import NETWORKS, Row, network, row, timed

_WITH_ENSEMBLES = "56fcb84"  # the last commit that answered for given seeds with ensembles of the dual
# Prints the seconds for each case in a file.
_TIME_CASES = """
import fixmax, networkx, pickle, sys, time
fixmax.fixation_probability(networkx.cycle_graph(30), [0], 0.6, rtol=0.5)
for matrix, seeds, r, rtol in pickle.load(open(sys.argv[1], "rb")):
    graph = fixmax.load(matrix)
    started = time.perf_counter()
    assert not fixmax.fixation_probability(graph, seeds, r, rtol=rtol, threads=2).notice
    print(time.perf_counter() - started)
"""


def rows() -> Iterator[Row]:
    fixmax.select_seeds(nx.cycle_graph(30), 2, 0.6, tol=0.1)  # compiles
    torus = fixmax.load(nx.grid_2d_graph(50, 50, periodic=True))
    for name, graph, k, r, rtol, seconds in (
        *((name.title(), network(name), "5%", 0.9, 0.1, 5) for name in NETWORKS),
        ("Polblogs", network("polblogs"), "5%", 0.5, 0.1, 10),
        ("a torus of 50 × 50", torus, "5%", 0.8, 0.1, 20),
        ("10^4 nodes", fixmax.load(nx.barabasi_albert_graph(10**4, 3, seed=0)), 10, 0.9, 0.2, 60),
    ):
        seeds = _neutral(graph, k)
        limits: dict[str, Any] = {"rtol": rtol, "threads": 2, "max_seconds": max(30, 1.5 * seconds)}
        lap, found = timed(partial(fixmax.fixation_probability, graph, seeds, r, **limits))
        reach = found.relative_reach if found.notice else rtol
        against = f"time to reach {found.value:.2g}" + (f" ± {reach:.0%}" if reach < 1 else ", with only a lower bound")
        yield row(f"{len(seeds)} `neutral` seeds, {name}, r = {r}", against, lap, "s", at_most=seconds)
    laps = [timed(partial(fixmax.select_seeds, network(name), "5%", 0.8, threads=2))[0] for name in NETWORKS]
    yield row("`select`, k = 5%, r = 0.8", "time on the slowest of the four networks", max(laps), "s", at_most=30)
    yield from _beside_ensembles()


def _neutral(graph: fixmax.Network, k: Any = "5%") -> list[Any]:
    return list(fixmax.choose_seeds(graph, k, 1, "neutral"))


def _beside_ensembles() -> Iterator[Row]:
    elegans, polblogs, wiki = map(network, ("elegans", "polblogs", "wiki"))
    cases = [
        (elegans, _neutral(elegans), 0.8, 0.1),
        (polblogs, _neutral(polblogs), 0.9, 0.1),
        (polblogs, _neutral(polblogs), 0.8, 0.5),
        (wiki, _neutral(wiki), 0.95, 0.2),
        (fixmax.load(nx.gnp_random_graph(100, 0.9, seed=0)), range(5), 0.7, 0.25),
        (fixmax.load(nx.cycle_graph(30)), [0], 0.7, 0.2),
    ]
    # As plain matrices and positions, which any release can read.
    plain = [(graph.in_weights.T, graph.indices_of(seeds).tolist(), r, rtol) for graph, seeds, r, rtol in cases]
    with tempfile.TemporaryDirectory() as scratch:
        if not releases.export(_WITH_ENSEMBLES, Path(scratch)):
            return
        (path := Path(scratch) / "cases").write_bytes(pickle.dumps(plain))
        now, before = (
            subprocess.check_output([sys.executable, "-c", _TIME_CASES, path], env=os.environ | settings).split()
            for settings in ({}, {"PYTHONPATH": f"{scratch}/src"})
        )
    ratios = [float(old) / float(new) for old, new in zip(before, now, strict=True)]
    yield row(f"{len(cases)} values below 1e-4", "speed-up over ensembles of the dual", ratios, "×", at_least=5)
