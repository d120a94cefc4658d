"""How often do the intervals of runs with controls hold the true fp, at tolerances where the controls do the work?"""

from functools import partial
from itertools import count, product

import networkx as nx
import numpy as np
import plain
from graphs import random_digraph

import fixmax
from verification import flips
from verification.tally import tally


def solved(network, r, rule, size=1):
    seeds = network.labels[-size:]
    return network, seeds, r, fixmax.fixation_probability(network, seeds, r, "exact", rule=rule).value


def of_flips(family, rule):
    for network, seeds, r, (fp, _, _) in family(rule):
        yield network, seeds, r, fp


def digraphs(rule):
    for seed, r in product(range(100, 108), (1.05, 1.5, 4)):
        yield solved(random_digraph(12, seed, orders=2), r, rule)


def tight_bounds(rule):
    """The roulette is at its boldest where π is nearly uniform, so that the proven bound is nearly the truth."""
    rng = np.random.default_rng(7)
    for r, size in product((1.1, 1.5, 3), (1, 4)):
        yield solved(fixmax.load(nx.star_graph(150)), r, rule, size)
        yield solved(fixmax.load(rng.uniform(0.9, 1.1, (2, 2)) * [[1, 0.01], [0.01, 1]], sizes=60), r, rule, size)
        yield solved(
            fixmax.load(rng.uniform(0.5, 2, (2, 2)) * [[1, 0.1], [0.1, 1]], sizes={0: 20, 1: 150}), r, rule, size
        )


FAMILIES = {
    "random digraphs": digraphs,
    "stars and large demes": tight_bounds,
    "weak edges": partial(of_flips, flips.weak_edges),
    "directed near-traps": partial(of_flips, flips.near_traps),
}


def trials(method, family):
    numbers = count()
    for rule in plain.RULES if method == "flips" else plain.RULES[1:]:
        for network, seeds, r, fp in FAMILIES[family](rule):
            for tol in (0.002, 0.002, 0.005, 0.005, 0.01) if method == "flips" or r > 1 else ():
                options = {"rule": rule, "tol": tol, "rng": next(numbers), "threads": 1}
                yield fixmax.fixation_probability(network, seeds, r, method, **options), fp


def _row(method, family):
    return tally(f"{method} with controls", family, trials(method, family))


def jobs():
    pairs = product(("flips", "local"), FAMILIES)
    return [partial(_row, *pair) for pair in pairs if pair != ("local", "weak edges")]
