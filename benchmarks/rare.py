"""Tiny probabilities for r < 1, beside plain chains that are given the same time."""

from collections.abc import Iterator
from functools import partial

import networkx as nx

import fixmax
from benchmarks.common import Row, network, row, timed


def rows() -> Iterator[Row]:
    polblogs, complete = network("polblogs"), fixmax.load(nx.complete_graph(100))
    neutral = fixmax.choose_seeds(polblogs, 40, 1, "neutral")
    fixmax.fixation_probability(complete, [0], 0.9, "ensemble", rtol=1)  # compiles
    for name, graph, seeds, r, rtol, seconds in (
        ("Polblogs, the 40 `neutral` seeds", polblogs, neutral, 0.9, 0.1, 10),
        ("Polblogs, the 40 `neutral` seeds", polblogs, neutral, 0.8, 0.5, 60),
        ("the complete graph on 100 nodes, 5 seeds", complete, range(5), 0.7, 0.25, 30),
    ):
        estimate = partial(fixmax.fixation_probability, graph, seeds, r, rtol=rtol, threads=2)
        lap, found = timed(estimate)
        if found.notice:
            raise AssertionError(f"{name} at r = {r}: {found.notice}")
        work = f"{name}, r = {r}, two threads"
        yield row(work, f"time to reach {found.value:.2g} ± {rtol:.0%}", lap, "s", at_most=seconds)
        plain = estimate(method="dual", max_seconds=lap)
        yield row(work, "the dual's upper bound in that time, over fp", plain.high / found.value, "×")
