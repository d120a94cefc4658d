"""How often does the dual's interval hold the true value once the allowance for unseen states is measured?

Left to itself, it is measured only where that saves time. Here it always is, on graphs with rare, long excursions.
"""

import math
from functools import partial
from itertools import count, product
from unittest import mock

import plain
from twins import Twins

import fixmax
from fixmax.fixation.methods.dual import excursions
from verification import coverage
from verification.local import nearest
from verification.tally import tally


def small_graphs():
    traps = [coverage.near_trap(*rates) for rates in ((1e-2, 1e-2), (1e-4, 1e-3), (1e-4, 1e-2))]
    for made, r, aim in product([*traps, coverage.weak_edge(1e-2), coverage.path(30)], (1.02, 1.5), (0, 0.5, 1)):
        graph, seeds, _, truth = nearest(made, r, aim)
        network = fixmax.load(graph)
        ask = partial(fixmax.fixation_probability, network, seeds, r)
        yield from [(ask, truth)] * 12


def beside_a_large_clique(links):
    """The dual is large, but an island of a few nodes seldom fills, or seldom empties."""
    for (size, outwards, inwards), rule in product(links, plain.RULES[:2]):
        network = Twins((250, size), ((1, inwards), (outwards, 250 / size))).network()
        island = range(250, 250 + size)
        asks = [partial(fixmax.fixation_probability, network, seeds, 1.6, rule=rule) for seeds in (island, island[:1])]
        asks.append(partial(fixmax.random_fixation_probability, network, 1, 1.6, rule=rule))
        for ask in asks:
            yield from [(ask, ask(method="exact").value)] * 14


FAMILIES = {
    "near-traps, weak edges and paths": small_graphs,
    "an island that seldom fills": partial(
        beside_a_large_clique, [(2, 1e-5, 0.01), (5, 1e-4, 0.05), (8, 1e-5, 0.1), (4, 1e-3, 0.01)]
    ),
    "an island that seldom empties": partial(
        beside_a_large_clique, [(3, 0.01, 1e-3), (6, 1e-3, 1e-3), (10, 2e-3, 0.01), (14, 1e-3, 0.01)]
    ),
}


def trials(family):
    numbers = count()
    with mock.patch.object(excursions, "CHEAP_EVENTS", 0):
        for ask, truth in FAMILIES[family]():
            yield ask(method="dual", tol=0.02, rtol=math.inf, rng=next(numbers), threads=1), truth


def _row(family):
    return tally("dual, measured caution", family, trials(family))


def jobs():
    return [partial(_row, family) for family in FAMILIES]
