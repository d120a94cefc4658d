"""How often do the sampled answers for every node, random seeds, the slope and the times hold the exact ones?"""

import math
from functools import partial
from itertools import count, product
from types import SimpleNamespace

import networkx as nx
from graphs import complete_graph_fp, cycle_fp, fan, random_digraph
from twins import twins_unsolved

import fixmax
from verification import coverage
from verification.tally import tally

FAMILIES = {
    "stars, paths and barbells": lambda: [nx.star_graph(11), nx.path_graph(14), nx.barbell_graph(4, 3)],
    "weak edges and near-traps": lambda: [
        coverage.weak_edge(1e-2)[0],
        coverage.near_trap(1e-2, 1e-2)[0],
        coverage.near_trap(1e-5, 1e-1)[0],
        fan(3, 2, 0.02),
        random_digraph(10, 0, orders=3),
    ],
}


def interval(low, high, notice=None):
    return SimpleNamespace(low=low, high=high, notice=notice)


def every_node(network, numbers):
    for r, method, repeats in (0.9, "dual", 8), (1.02, "dual", 8), (2, "dual", 8), (0.5, "ensemble", 2):
        truth = fixmax.node_probabilities(network, r, "exact").set_index("node")["fp"]
        for _ in range(repeats):
            rtol = 0.5 if method == "ensemble" else math.inf
            table = fixmax.node_probabilities(network, r, method, tol=0.02, rtol=rtol, rng=next(numbers))
            yield from ((interval(row.low, row.high), truth[row.node]) for row in table.itertuples())


def random_seeds(network, numbers):
    cases = [*((r, "dual", 15) for r in (0.8, 1.02, 2)), (0.5, "guided", 4), (1.3, "local", 10)]
    for (r, method, repeats), k in product(cases, (1, 3)):
        truth = fixmax.random_fixation_probability(network, k, r, "exact").value
        for _ in range(repeats):
            yield fixmax.random_fixation_probability(network, k, r, method, tol=0.02, rng=next(numbers)), truth


def slopes(network, numbers):
    for seeds in None, network.labels[-1:], network.labels[:4]:
        truth = fixmax.fixation_slope(network, seeds, "exact")
        # A tenth of the slope of a node that is almost never met would take hours.
        accuracy = {"rtol": 0.1} if truth.slope > 1e-3 else {"tol": 1e-3, "rtol": math.inf}
        for _ in range(25):
            found = fixmax.fixation_slope(network, seeds, "dual", rng=next(numbers), **accuracy)
            yield found, truth.slope
            if seeds is None:
                yield interval(found.effective_size_low, found.effective_size_high, found.notice), truth.effective_size


def times(network, numbers):
    for r, seeds in product((0.8, 1, 1.5), (network.labels[:1], network.labels[-4:])):
        truth = fixmax.fixation_time(network, seeds, r, "exact")
        for _ in range(10):
            found = fixmax.fixation_time(network, seeds, r, "forward", rtol=0.1, rng=next(numbers))
            yield interval(found.steps_low, found.steps_high, found.notice), truth.steps
            yield interval(found.fixation_steps_low, found.fixation_steps_high, found.notice), truth.fixation_steps


def closed_forms(numbers):
    """On graphs where all nodes are alike, a random mutant is any mutant."""
    for graph, r, truth in (
        (nx.complete_graph(200), 1.05, complete_graph_fp(200, 1, 1.05)),
        (nx.complete_graph(200), 0.99, complete_graph_fp(200, 1, 0.99)),
        (nx.cycle_graph(100), 1.3, cycle_fp(100, 1.3)),
    ):
        network = fixmax.load(graph)
        for _ in range(60):
            with twins_unsolved():
                found = fixmax.random_fixation_probability(network, 1, r, tol=0.02, rng=next(numbers))
            yield found, truth
    for graph, size in (nx.star_graph(199), 4 * 199 / 200), (nx.complete_graph(200), 200), (nx.cycle_graph(60), 60):
        network = fixmax.load(graph)
        for _ in range(60):
            found = fixmax.fixation_slope(network, method="dual", rtol=0.1, rng=next(numbers))
            yield interval(found.effective_size_low, found.effective_size_high, found.notice), size


def _row(name, trials, family):
    numbers, networks = count(), map(fixmax.load, FAMILIES[family]())
    return tally(name, family, (trial for network in networks for trial in trials(network, numbers)))


def _closed_forms_row():
    return tally("random seeds, slope", "closed forms, up to 200 nodes", closed_forms(count()))


def jobs():
    questions = {"every node": every_node, "random seeds": random_seeds, "slope": slopes, "time": times}
    return [
        *(partial(_row, *question, family) for question, family in product(questions.items(), FAMILIES)),
        _closed_forms_row,
    ]
