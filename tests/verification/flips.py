"""How often do the 95% intervals of runs that only flip hold the true fp and the true times, under every rule?"""

from functools import partial
from itertools import count, product

import networkx as nx
import plain
from graphs import fan, islands, random_digraph, ring_solution
from twins import Twins

import fixmax
from verification import coverage
from verification.questions import interval
from verification.tally import tally

REPEATS = 4  # of each case, under each rule


def solved(network, r, rule):
    """Two seed sets, each with its fp and its two times."""
    for seeds in network.labels[-1:], network.labels[:3]:
        fp = fixmax.fixation_probability(network, seeds, r, "exact", rule=rule).value
        times = fixmax.fixation_time(network, seeds, r, "exact", rule=rule)
        yield network, seeds, r, (fp, times.steps, times.fixation_steps)


def weak_edges(rule):
    two_cliques = [fixmax.load(coverage.weak_edge(weight)[0]) for weight in (1e-3, 1e-12)]
    for network, r in product([*two_cliques, islands(4, 3, 1e-9), fan(3, 3, 1e-2)], (0.8, 1, 1.5)):
        yield from solved(network, r, rule)


def demes(rule):
    for migration, r in product((1e-2, 1e-5, 1e-9), (0.97, 1, 1.05, 1.5)):
        weights = ((1, migration, migration), (3 * migration, 1, 0), (migration, 0, 2))
        yield from solved(Twins((14, 9, 5), weights).network(), r, rule)


def near_traps(rule):
    traps = [fixmax.load(coverage.near_trap(*weights)[0]) for weights in ((1e-2, 1e-2), (1e-2, 1e-3), (1e-3, 1e-3))]
    for network, r in product([*traps, random_digraph(10, 0, orders=3)], (0.8, 1, 1.5)):
        yield from solved(network, r, rule)


def rings(rule):
    for n, r in [*product((20, 40), (0.95, 1, 1.01)), *product((30, 100, 200), (1.05, 1.1, 1.5, 2, 4))]:
        yield fixmax.load(nx.cycle_graph(n)), [0], r, ring_solution(n, r, rule)


FAMILIES = {"weak edges": weak_edges, "three demes": demes, "directed near-traps": near_traps, "rings": rings}


def probabilities(network, seeds, r, truths, **options):
    yield fixmax.fixation_probability(network, seeds, r, "flips", tol=0.02, **options), truths[0]


def times(network, seeds, r, truths, **options):
    found = fixmax.fixation_time(network, seeds, r, "flips", rtol=0.1, **options)
    yield interval(found.steps_low, found.steps_high, found.notice), truths[1]
    yield interval(found.fixation_steps_low, found.fixation_steps_high, found.notice), truths[2]


def trials(question, family):
    numbers = count()
    for rule in plain.RULES:
        for case in FAMILIES[family](rule):
            for _ in range(REPEATS):
                yield from question(*case, rule=rule, rng=next(numbers), threads=1)


def _row(name, question, family):
    return tally(name, family, trials(question, family))


def jobs():
    questions = {"flips, all rules": probabilities, "time by flips, all rules": times}
    return [partial(_row, *question, family) for question, family in product(questions.items(), FAMILIES)]
