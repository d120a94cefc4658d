"""Every node, one random mutant, and the slope."""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np

import fixmax
from benchmarks.common import Row, network, row, timed
from fixmax.fixation.methods.forward.runs import simulate
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

_FORWARD_RUNS = 2000


def rows() -> Iterator[Row]:
    warm = nx.cycle_graph(40)
    fixmax.node_probabilities(warm, 1.5, tol=0.1)
    fixmax.fixation_slope(warm)
    fixmax.random_fixation_probability(warm, 1, 1.5, "forward", tol=0.1)

    lap, table = timed(partial(fixmax.node_probabilities, network("polblogs"), 1.05, rtol=0.1, threads=2))
    within = np.maximum(table["high"] - table["fp"], table["fp"] - table["low"]) <= 0.1 * table["fp"]
    yield row("every node, Polblogs, r = 1.05", "time", lap, "s", at_most=10)
    yield row("every node, Polblogs, r = 1.05", "nodes within 10%", 100 * within.mean(), "%", at_least=90)

    graph, work = fixmax.load(nx.barabasi_albert_graph(10**4, 3, seed=0)), "one random mutant, 10^4 nodes, r = 1.1"
    lap, found = timed(partial(fixmax.random_fixation_probability, graph, 1, 1.1, rtol=0.01, threads=2))
    yield row(work, "time to ± 1%", lap, "s", at_most=10)
    forward, _ = timed(
        partial(simulate, Process(graph, 1.1), RandomSeeds(1), Stream(0).words(_FORWARD_RUNS), TimeLimit(2))
    )
    needed = 1.96**2 * (1 - found.value) / found.value / 0.01**2
    yield row(work, "speed-up over our forward kernel (extrapolated)", forward * needed / _FORWARD_RUNS / lap, "×")

    seeds = fixmax.choose_seeds(network("twitter"), "5%", 1)
    laps = [timed(partial(fixmax.fixation_slope, network("twitter"), seeds, threads=2))[0] for _ in range(2)]
    yield row("the slope, Twitter", "time", laps, "s", at_most=5)
