"""How often do the 95% intervals hold under the other update rules? The graphs are drawn afresh, at random."""

import math
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import plain
from twins import Twins

import fixmax
from verification import coverage, guided
from verification.questions import interval
from verification.tally import tally

_SEED = 20_261_224  # the rules were developed on other graphs
_CASES = 28  # each gives a dozen intervals
ROUGH = {"tol": 0.03, "rtol": math.inf}


def stars(rng):
    return Twins((int(rng.integers(1, 3)), int(rng.integers(8, 40))), ((1, 1), (1, 0)))


def islands_and_sources(rng):
    if rng.random() < 0.5:
        return Twins(
            tuple(rng.integers(6, 18, 2).tolist()),
            ((1, guided.between(rng, 3e-3, 0.1)), (guided.between(rng, 3e-3, 0.1), 1)),
        )
    return Twins((int(rng.integers(3, 8)), int(rng.integers(10, 30))), ((1, 1), (guided.between(rng, 1e-2, 0.3), 0.1)))


def of_twins(draw, rng, rule):
    twins = replace(draw(rng), rule=rule)
    network = twins.network()

    def case(r):
        counts = [(1, 0), (0, 1), (1, 3), (0, 4)][rng.integers(4)]
        return twins.seeds(counts), twins.fp(r)[counts]

    return network, case, lambda r: twins.random_fp(1, r)


def near_traps(rng, rule):
    weak = partial(guided.between, rng, 1e-3, 1e-1)
    graph = coverage.near_trap(weak(), weak())[0] if rng.random() < 0.6 else coverage.weak_edge(weak())[0]
    network = fixmax.load(nx.convert_node_labels_to_integers(graph))

    def case(r):
        seeds = rng.choice(network.n, rng.integers(1, 5), replace=False).tolist()
        return seeds, fixmax.fixation_probability(network, seeds, r, "exact", rule=rule).value

    return network, case, lambda r: fixmax.random_fixation_probability(network, 1, r, "exact", rule=rule).value


FAMILIES = {
    "stars": partial(of_twins, stars),
    "islands, sources and sinks": partial(of_twins, islands_and_sources),
    "weak edges and near-traps": near_traps,
}


def trials(rule, family, cases=_CASES, seed=_SEED):
    """Each graph is put to every sampler."""
    rng = np.random.default_rng(seed)
    for _ in range(cases):
        network, case, random_fp = FAMILIES[family](rng, rule)
        options = {"rule": rule, "rng": rng, "threads": 1}
        for method, r in ("dual", 0.9), ("dual", 1.02), ("dual", 1.2), ("dual", 2), ("local", 1.5), ("forward", 0.8):
            seeds, truth = case(r)
            yield fixmax.fixation_probability(network, seeds, r, method, **options, **ROUGH), truth
        seeds, truth = case(r := float(rng.choice([0.3, 0.5, 0.8])))
        yield fixmax.fixation_probability(network, seeds, r, "guided", tol=0.03, **options), truth
        for r in 0.95, 1.1:
            yield fixmax.random_fixation_probability(network, 1, r, "dual", **options, **ROUGH), random_fp(r)
        last = network.n - 1
        if network.n <= 10:
            table = fixmax.node_probabilities(network, 1.3, "dual", **options, **ROUGH).set_index("node")
            truth = fixmax.fixation_probability(network, [last], 1.3, "exact", rule=rule).value
            yield interval(*table.loc[last, ["low", "high"]]), truth
            found = fixmax.fixation_time(network, [last], 1.3, "forward", rtol=0.3, **options)
            truth = fixmax.fixation_time(network, [last], 1.3, "exact", rule=rule).steps
            yield interval(found.steps_low, found.steps_high, found.notice), truth
        for seeds in None, [0, last]:
            found = fixmax.fixation_slope(network, seeds, "dual", rtol=0.2, **options)
            yield found, fixmax.fixation_slope(network, seeds, "exact", rule=rule).slope


def _row(rule, family):
    return tally(f"all, under {rule}", family, trials(rule, family))


def jobs():
    return [partial(_row, rule, family) for rule in plain.RULES[1:] for family in FAMILIES]
