"""What needs no sampling: π of a large digraph, and the exact solver on small and on hard graphs."""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np

import fixmax
from benchmarks.common import Row, race, row, timed
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.process import Process

_BIAS = 1.2
_REPEATS = 3
_LARGEST_FAN = 14
_SPOKES = (1e-3, 1e-7, 1e-9)


def rows() -> Iterator[Row]:
    yield _neutral_law()
    yield _twelve_against_sixteen()
    yield from _fans()


def _neutral_law() -> Row:
    from graph_tool import collection

    seconds = []
    for _ in range(_REPEATS):
        network = fixmax.load(collection.data["pgp-strong-2009"], largest_component=True)  # anew, since π is kept
        seconds.append(timed(Process(network, 1.0).drift.law)[0])
    return row("π on pgp-strong-2009", "time", seconds, "s", at_most=3)


def _twelve_against_sixteen() -> Row:
    twelve, sixteen = (fixmax.load(nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=0)) for n in (12, 16))
    laps = race(lambda: _solve(twelve), lambda: _solve(sixteen))
    return row("exact solution, 12 nodes", "time over that of 16", laps[:, 0] / laps[:, 1], "×", at_most=1)


def _fans() -> Iterator[Row]:
    shapes = [(blades, size) for size in range(2, _LARGEST_FAN) for blades in range(1, (_LARGEST_FAN - 1) // size + 1)]
    fans = [_fan(blades, size, spoke) for blades, size in shapes for spoke in _SPOKES]
    seconds, solved = np.transpose([timed(partial(_solve, fan)) for fan in fans])
    work = f"exact solution, {len(fans)} fans of up to {_LARGEST_FAN} nodes with spokes down to {min(_SPOKES):g}"
    yield row(work, "solved", 100 * solved.mean(), "%", at_least=100)
    yield row(work, "time of the slowest", seconds.max(), "s")


def _fan(blades: int, size: int, spoke: float) -> fixmax.Network:
    """Cliques, and a hub with a weak edge to each of their nodes."""
    weights = np.full((blades * size + 1,) * 2, spoke)
    weights[1:, 1:] = np.kron(np.eye(blades), np.ones((size, size)))
    np.fill_diagonal(weights, 0)
    return fixmax.load(weights)


def _solve(network: fixmax.Network) -> float:
    """1 if it was solved, and else 0."""
    try:
        fixation_table(Process(network, _BIAS))
    except fixmax.ConvergenceError:
        return 0
    return 1
