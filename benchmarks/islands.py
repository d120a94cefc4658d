"""Graphs on which the dual does not mix: islands, demes and rings. One random mutant at r = 1.1, on two threads."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import fixmax
from benchmarks.commands import run
from benchmarks.common import Row, row, timed

_R = 1.1
_RULES = ("death-birth", "birth-death")


def four_clusters(weight: float, size: int = 50) -> fixmax.Network:
    """Make four preferential-attachment graphs, joined in a ring by edges of this weight."""
    graph = nx.disjoint_union_all([nx.barabasi_albert_graph(size, 2, seed=each) for each in range(4)])
    nx.set_edge_attributes(graph, 1.0, "weight")
    for each in range(4):
        graph.add_edge(size * each + size - 1, size * ((each + 1) % 4) + size - 2, weight=weight)
    return fixmax.load(graph)


def star_of_demes(demes: int, migration: float) -> np.ndarray:
    """Make the migration matrix of demes around a central one."""
    matrix = np.eye(demes)
    matrix[0, 1:] = migration
    matrix[1:, 0] = migration
    return matrix


def rows() -> Iterator[Row]:
    for rule in _RULES:
        _compile(rule)
        yield from _questions(rule)
        yield _memory(rule)


def _compile(rule: str) -> None:
    fixmax.select_seeds(four_clusters(1e-6, 8), 2, _R, rule=rule, tol=0.05)
    fixmax.random_fixation_probability(four_clusters(1e-6, 8), 1, _R, rule=rule, tol=0.05)
    fixmax.random_fixation_probability(nx.star_graph(30), 1, _R, rule=rule)
    fixmax.fixation_time(four_clusters(1e-6), None, _R, random=1, rule=rule)
    for method in "local", "dual":
        fixmax.random_fixation_probability(nx.complete_graph(200), 1, 1.5, method, rule=rule, tol=0.1)


def _questions(rule: str) -> Iterator[Row]:
    options: dict[str, Any] = {"r": _R, "rule": rule, "threads": 2}

    def probability(name: str, network: fixmax.Network, seconds: float) -> Row:
        lap, found = timed(partial(fixmax.random_fixation_probability, network, 1, **options))
        return row(
            f"{name}, {rule}", f"time for fp by `{found.method}`, to ± {found.reach:.2g}", lap, "s", at_most=seconds
        )

    def times(name: str, network: fixmax.Network, seconds: float) -> Row:
        lap, found = timed(partial(fixmax.fixation_time, network, None, random=1, **options))
        reach = found.steps_high / found.steps - 1
        return row(
            f"{name}, {rule}", f"time for `time` by `{found.method}`, to ± {reach:.0%}", lap, "s", at_most=seconds
        )

    for weight in 1e-6, 1e-12:
        name = f"four clusters of 50, edges of {weight:g}"
        yield probability(name, four_clusters(weight), 5)
        yield times(name, four_clusters(weight), 5)
        lap, chosen = timed(partial(fixmax.select_seeds, four_clusters(weight), 4, **options))
        yield row(f"{name}, {rule}", f"time to select 4, to ± {chosen.estimate.reach:.2g}", lap, "s", at_most=5)
    for migration in 1e-2, 1e-4, 1e-6:
        demes = fixmax.load(star_of_demes(10, migration), sizes=100)
        yield probability(f"10 demes of 100, migration {migration:g}", demes, 5)
    yield probability("a ring of 10,000", fixmax.load(nx.cycle_graph(10_000)), 20)
    yield times("a ring of 1,000", fixmax.load(nx.cycle_graph(1000)), 4)
    yield probability("a star of 1,000", fixmax.load(nx.star_graph(999)), 1)
    yield probability("three demes of 20", fixmax.load(star_of_demes(3, 1e-4), sizes=20), 5)


def _memory(rule: str) -> Row:
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "migration.txt"
        for migration in 1e-2, 1e-4, 1e-6:
            np.savetxt(path, star_of_demes(10, migration))
            _, gigabytes, _ = run("estimate", path, "--sizes", 100, "--random", 1, "-r", _R, "--rule", rule)
            peaks.append(gigabytes)
    return row(f"10 demes of 100, as a command, {rule}", "most memory", max(peaks), "GB", at_most=1)
