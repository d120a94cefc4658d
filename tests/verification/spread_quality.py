"""How close does `refined` come to the best seeds for a horizon, when it must work from samples?"""

from functools import partial

import numpy as np
import plain
from plain_spread import broken_digraph
from scipy import stats

from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.questions.spread import solved
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.spread import Spread
from fixmax.selection.solved.exhaustive import best_set
from fixmax.selection.task import Task, choose
from verification.quality import random_graph, random_menu

SIDES = {"r > 1": (1.02, 1.2, 3.0), "r > 1, with constraints": (1.02, 1.2, 3.0), "r < 1": (0.95, 0.7, 0.3)}
_SEED = 20_261_229


def measure(side, graphs):
    rng = np.random.default_rng(_SEED)
    ratios = []
    bounds_held = 0
    for index in range(graphs):
        n = int(rng.integers(8, 14))
        network = broken_digraph(n, int(rng.integers(2**32))) if rng.random() < 2 / 3 else random_graph(rng, (n, n))
        process = Process(network, SIDES[side][index % 3], RULES[plain.RULES[index % 4]])
        horizon = float(rng.choice([0.5, 2, 8]))
        menu = random_menu(rng, n) if "constraints" in side else Menu.plain(n, int(rng.integers(2, n // 2 + 1)))
        effort = Effort(Stream(index), tol=0.004)
        found = choose(Task(process, menu, method="dual", objective=Spread(horizon)), "refined", effort)
        (shares,) = solved.every_entry(process, horizon, effort).values
        best = shares[set_index(menu.with_given(best_set(shares, menu)))]
        ratios.append(shares[set_index(found.nodes)] / best)
        bounds_held += side != "r < 1" and found.upper_bound >= best * (1 - 1e-9)
    return summary(side, ratios, None if side == "r < 1" else bounds_held)


def summary(side, ratios, bounds_held):
    graphs = len(ratios)
    mean = np.mean(ratios)
    margin = stats.t.ppf(0.975, graphs - 1) * stats.sem(ratios)
    return {
        "side": side,
        "graphs": graphs,
        "mean_ratio": mean,
        "low": mean - margin,
        "high": min(1, mean + margin),
        "worst_ratio": min(ratios),
        "upper_bound_held": bounds_held,
        "met": None if bounds_held is None else mean >= 0.99 and bounds_held == graphs,
    }


def jobs():
    return [partial(measure, side, 60) for side in SIDES]
