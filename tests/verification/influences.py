"""How often do the intervals of a share hold the truth, with fixed nodes and noise, under every rule?"""

import math
from functools import partial

import numpy as np
import plain
from graphs import random_digraph
from plain_spread import broken_digraph, influenced_chances

import fixmax
from verification.questions import interval
from verification.tally import tally

_SEED = 20_270_101


def random_case(rng, index, biases):
    """A graph, a bias, a rule, a horizon, and the influences."""
    n = int(rng.integers(5, 8))
    seed = int(rng.integers(2**32))
    network = broken_digraph(n, seed, 0.4) if index % 3 else random_digraph(n, seed)
    noise = tuple((10 ** rng.uniform(-2, 0, 2) * (rng.random(2) < 0.5)).tolist())
    horizon = float(rng.choice([1, 5, math.inf, math.inf]))
    return network, float(rng.choice(biases)), plain.RULES[index % 4], horizon, noise, rng.permutation(n).tolist()


def trials(method):
    rng = np.random.default_rng(_SEED)
    for index in range(120):
        network, r, rule, horizon, noise, nodes = random_case(rng, index, (0.5, 0.9, 1, 1.1, 3))
        setting = {"seeds": nodes[:1], "committed": nodes[1:2], "opposed": nodes[2:3], "noise": noise}
        truth = influenced_chances(network, r, rule, horizon, **setting).mean()
        for repeat in range(4):
            options = {"rule": rule, "rng": 4 * index + repeat, "threads": 1, "rtol": 0.1, **setting}
            (row,) = fixmax.spread(network, r=r, horizon=horizon, method=method, **options).itertuples()
            yield interval(row.low, row.high, "wide" if math.isnan(row.share) else None), truth


def _row(method):
    return tally(f"fixed nodes and noise, by {method}", "random digraphs", trials(method))


def jobs():
    return [partial(_row, method) for method in ("dual", "forward")]
