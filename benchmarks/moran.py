"""The Moran process, which is the rule birth-death. On two threads, unless a ratio is given."""

import math
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numba
import numpy as np

import fixmax
from benchmarks.common import NETWORKS, Row, network, race, row, timed
from benchmarks.large_graphs import low_degree_seed

_RULE = "birth-death"
_PLAIN_RUNS = 2000


def rows() -> Iterator[Row]:
    warm = nx.barabasi_albert_graph(30, 2, seed=0)
    fixmax.node_probabilities(warm, 1.5, rule=_RULE, tol=0.1)
    fixmax.select_seeds(warm, 2, 1.5, rule=_RULE, tol=0.1)
    fixmax.fixation_probability(nx.complete_graph(200), [0], 1.5, "local", rule=_RULE, tol=0.1)
    fixmax.select_seeds(network("elegans"), 3, 1.05, rule=_RULE)  # this also weighs local runs against chains
    yield from _beside_a_plain_loop()
    for name in NETWORKS:
        work = f"Moran process, {name.title()}, r = 1.05"
        lap, _ = timed(partial(fixmax.node_probabilities, network(name), 1.05, rule=_RULE, threads=2))
        yield row(work, "time for every node", lap, "s", at_most=10)
        lap, _ = timed(partial(fixmax.select_seeds, network(name), "5%", 1.05, rule=_RULE, threads=2))
        yield row(work, "time to select k = 5%", lap, "s", at_most=20)
    large = fixmax.load(nx.barabasi_albert_graph(10**5, 3, seed=0))
    lap, _ = timed(partial(fixmax.fixation_probability, large, low_degree_seed(large), 1.5, rule=_RULE, threads=2))
    yield row("Moran process, one seed, 10^5 nodes, r = 1.5", "time", lap, "s", at_most=15)
    lap, table = timed(partial(fixmax.amplification, nx.star_graph(100), 1.1, rule=_RULE, threads=2))
    yield row(
        "Moran process, a star with 100 leaves, r = 1.1",
        f"time to find that it {table['verdict'].item()}",
        lap,
        "s",
        at_most=10,
    )
    yield _atlas()
    yield _exact()


def _beside_a_plain_loop() -> Iterator[Row]:
    graph, work = (
        fixmax.load(nx.barabasi_albert_graph(1000, 3, seed=1)),
        "Moran process, one random mutant, 1,000 nodes, r = 1.1",
    )
    arcs, rng, found = (graph.in_weights.indptr, graph.in_weights.indices), np.random.default_rng(0), []

    def ours() -> float:
        found.append(fixmax.random_fixation_probability(graph, 1, 1.1, rule=_RULE, rtol=math.inf, threads=1, rng=rng))
        return 1

    seconds, plain = race(ours, lambda: _plain_runs(*arcs, 1.1, _PLAIN_RUNS, rng) >= 0 and _PLAIN_RUNS, rounds=3).T
    needed = 1.96**2 * found[0].value * (1 - found[0].value) / 0.002**2
    yield row(work, "time to ± 0.002, one thread", seconds, "s")
    yield row(
        work,
        "speed-up over a compiled loop with O(1) steps (extrapolated)",
        plain * needed / seconds,
        "×",
        at_least=1000,
    )


@numba.njit
def _plain_runs(offsets: np.ndarray, neighbours: np.ndarray, r: float, runs: int, rng: np.random.Generator) -> int:
    n, fixed = len(offsets) - 1, 0
    for _ in range(runs):
        mutant, count = np.zeros(n, np.int8), 1
        mutant[int(rng.random() * n)] = 1
        while 0 < count < n:
            parent = int(rng.random() * n)
            if mutant[parent] or rng.random() * r < 1:
                child = neighbours[offsets[parent] + int(rng.random() * (offsets[parent + 1] - offsets[parent]))]
                count += mutant[parent] - mutant[child]
                mutant[child] = mutant[parent]
        fixed += count == n
    return fixed


def _atlas() -> Row:
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 7 and nx.is_connected(graph)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "seven.g6").write_bytes(
            b"".join(nx.to_graph6_bytes(each, header=False) for each in graphs)
        )
        fixmax.amplification(path, 1.5, rule=_RULE)  # compiles
        lap, _ = timed(partial(fixmax.amplification, path, [0.9, 1.1, 2], rule=_RULE))
    return row(
        f"Moran process, all {len(graphs)} connected graphs of 7 nodes", "time at three biases", lap, "s", at_most=5
    )


def _exact() -> Row:
    def solve(rule: str) -> float:
        for graph in nx.barabasi_albert_graph(20, 2, seed=0), nx.star_graph(19):
            fixmax.fixation_probability(graph, [0], 1.1, "exact", rule=rule, threads=2)
        return 1

    moran, usual = race(partial(solve, _RULE), partial(solve, "death-birth"), rounds=1).T
    return row(
        "Moran process, exact solution at n = 20", "time over that of death-birth", moran / usual, "×", at_most=1.5
    )
