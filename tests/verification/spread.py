"""How often do the 95% intervals of a sampled spread hold the true share, under every rule?"""

from functools import partial
from itertools import count, product

import networkx as nx
import numpy as np
import plain
from plain_spread import broken_digraph, broom, broom_share, plain_shares

import fixmax
from fixmax.api import arguments
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.questions.spread import shares_of
from verification.tally import tally

HORIZONS = (0.5, 3, 12)


def estimated(network, seeds, r, rule, horizons, method, rng, rtol=None):
    effort = arguments.effort_for_a_mean(None, rtol, rng, 1, None)
    return shares_of(Process(network, r, RULES[rule]), [np.array(seeds)], horizons, method, effort)[0]


def digraphs(method):
    numbers = count()
    for index, rule, r in product(range(8), plain.RULES, (0.7, 0.95, 1.05, 2)):
        network = broken_digraph(7, 100 + index, density=0.35)
        truths = [plain_shares(network, r, rule, horizon)[0b1001] for horizon in HORIZONS]
        for _ in range(2):
            yield from zip(estimated(network, [0, 3], r, rule, HORIZONS, method, next(numbers)), truths, strict=True)


def rare_wins(method):
    """A seed seldom wins a hub that many nodes copy, and that makes up much of the mean."""
    numbers = count()
    for leaves, weight, rule, r in product((100, 500), (3e-4, 3e-3, 0.03), plain.RULES[::3], (0.8, 1.3)):
        network = broom(leaves, weight)
        truth = broom_share(leaves, weight, r, rule, 5)
        for _ in range(15):
            yield estimated(network, [0], r, rule, [5], method, next(numbers), rtol=0.2)[0], truth


def hubs(method):
    """With no bias, where a graph of this size can be solved."""
    numbers = count()
    network = fixmax.load(nx.barabasi_albert_graph(500, 1, seed=5))
    for rule, seeds in product(plain.RULES, ([0], [250], [499])):
        truths = [found.value for found in estimated(network, seeds, 1, rule, HORIZONS[:2], "exact", 0)]
        for _ in range(15):
            found = estimated(network, seeds, 1, rule, HORIZONS[:2], method, next(numbers), rtol=0.25)
            yield from zip(found, truths, strict=True)


FAMILIES = {"digraphs with several parts": digraphs, "rare wins of a hub": rare_wins, "trees with hubs, r = 1": hubs}


def _row(method, family):
    return tally(f"spread by {method}", family, FAMILIES[family](method))


def jobs():
    return [partial(_row, method, family) for method, family in product(("dual", "flips"), FAMILIES)]
