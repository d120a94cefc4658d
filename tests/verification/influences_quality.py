"""How close does `refined` come to the best nodes to commit?"""

import itertools
from functools import partial

import numpy as np
from plain_spread import influenced_chances

import fixmax
from verification.influences import random_case
from verification.spread_quality import summary

SIDES = {"r ≥ 1, committed": (1, 1.05, 1.5), "r < 1, committed": (0.95, 0.6)}
_SEED = 20_270_102


def measure(side, graphs):
    rng = np.random.default_rng(_SEED)
    ratios = []
    bounds_held = []
    for index in range(graphs):
        network, r, rule, horizon, noise, (rival, *others) = random_case(rng, index, SIDES[side])
        shares = {
            nodes: influenced_chances(network, r, rule, horizon, committed=nodes, opposed=[rival], noise=noise).mean()
            for nodes in itertools.combinations(sorted(others), 2)
        }
        options = {"horizon": horizon, "opposed": [rival], "noise": noise, "rule": rule, "rng": index, "threads": 1}
        found = fixmax.select_seeds(network, 2, r, commit=True, tol=0.004, **options)
        ratios.append(shares[tuple(sorted(found.seeds))] / max(shares.values()))
        if r >= 1:
            bounds_held.append(found.upper_bound >= max(shares.values()) * (1 - 1e-9))
    return summary(side, ratios, sum(bounds_held) if bounds_held else None)


def jobs():
    return [partial(measure, side, 60) for side in SIDES]
