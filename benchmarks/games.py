"""Cooperation and the slope by node, beside the slope and beside a direct solve. On two threads."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import linalg

import fixmax
from benchmarks.commands import run
from benchmarks.common import Row, race, row, timed

_RIVALS = {"`cooperation`": ("cooperation",), "`slope --by-node`": ("slope", "--by-node")}


def rows() -> Iterator[Row]:
    yield _beside_a_direct_solve()
    yield _atlas()
    yield from _calls_beside_the_slope(1000, "death-birth")
    yield from _calls_beside_the_slope(1000, "birth-death")
    yield from _commands_beside_the_slope(5000)


def _calls_beside_the_slope(n: int, rule: str) -> Iterator[Row]:
    network = fixmax.load(nx.barabasi_albert_graph(n, 3, seed=0))
    for start, seeds in ("one random mutant", None), ("ten seeds", list(range(10))):
        functions = fixmax.fixation_slope, fixmax.cooperation, fixmax.node_slopes
        calls = [partial(_once, partial(function, network, seeds, rule=rule, threads=2)) for function in functions]
        of_slope, *of_others = race(*calls, rounds=2).T
        for name, laps in zip(_RIVALS, of_others, strict=True):
            yield row(
                f"{name}, {n:,} nodes, {rule}, {start}", "time over the slope's", laps / of_slope, "×", at_most=1.5
            )


def _once(work: Callable[[], object]) -> float:
    work()
    return 1


def _commands_beside_the_slope(n: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.txt"
        nx.write_edgelist(nx.barabasi_albert_graph(n, 3, seed=0), path, data=False)
        slope_seconds, slope_gigabytes, _ = run("slope", path, "--threads", 2)
        for name, (command, *flags) in _RIVALS.items():
            seconds, gigabytes, _ = run(command, path, *flags, "--threads", 2)
            work = f"{name}, {n:,} nodes, as a command"
            yield row(work, "time", seconds, "s")
            yield row(work, "time over the slope's", seconds / slope_seconds, "×", at_most=1.5)
            yield row(work, "memory over the slope's", gigabytes / slope_gigabytes, "×", at_most=1.5)


def _beside_a_direct_solve() -> Row:
    network = fixmax.load(nx.barabasi_albert_graph(100, 3, seed=0))
    ours, direct = race(
        partial(_once, partial(fixmax.cooperation, network, threads=2)),
        partial(_once, partial(_meeting_times_by_scipy, network.transition)),
        rounds=2,
    ).T
    return row("`cooperation`, 100 nodes", "speed-up over a direct solve by scipy", direct / ours, "×", at_least=20)


def _meeting_times_by_scipy(walk: sparse.csr_array) -> np.ndarray:
    """Solve the equations of the unordered pairs with a sparse factorisation."""
    n = walk.shape[0]
    first, second = np.tril_indices(n, -1)
    pairs = np.arange(len(first))
    both_orders = (np.r_[first * n + second, second * n + first], np.r_[pairs, pairs])
    unfold = sparse.csr_array((np.ones(2 * len(pairs)), both_orders), shape=(n * n, len(pairs)))
    moves = sparse.csr_array(sparse.kronsum(walk, walk))[first * n + second] @ unfold
    return linalg.spsolve(sparse.csc_matrix(2 * sparse.identity(len(pairs)) - moves), np.ones(len(pairs)))


def _atlas() -> Row:
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 7 and nx.is_connected(graph)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "seven.g6"
        path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
        lap, _ = timed(partial(fixmax.cooperation, path))
    return row(f"`cooperation`, all {len(graphs)} graphs of 7 nodes", "time", lap, "s", at_most=5)
