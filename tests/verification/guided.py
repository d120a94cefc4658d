"""How often do the 95% intervals of guided runs hold a tiny true value? The graphs are drawn afresh, at random."""

from fractions import Fraction
from functools import partial
from itertools import count

import networkx as nx
import numpy as np
from graphs import cycle_fp
from twins import Twins, twins_unsolved

import fixmax
from fixmax.fixation.choice.methods import EXACT_LIMIT
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.fixation.questions.probability import estimate_sets
from fixmax.fixation.shared.floats import SMALLEST_SOLVED
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit
from verification import coverage, layers
from verification.tally import far_off, tally

BIASES = (0.1, 0.2, 0.3, 0.5, 0.7, 0.85, 0.95)
SMALLEST = 1e-62
_SPARE_EVENTS = 5e7  # a tenth of the default, so that the hardest cases end soon, with a notice
_SEED = 20_261_223  # the method was developed on graphs from other seeds
_SEED_FOR_LAYERS = 20_261_225


def between(rng, least, most):
    """Evenly on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(least), np.log(most))))


def hubs(rng):
    """A star with a few centres, or a core with a periphery."""
    among_leaves = rng.choice([0, between(rng, 1e-3, 1e-1)])
    return Twins(
        (int(rng.integers(1, 10)), int(rng.integers(30, 100))), ((1, 1), (between(rng, 0.1, 10), among_leaves))
    )


def islands(rng):
    sizes = rng.integers(10, 45, 2) if rng.random() < 0.6 else rng.integers(5, 14, 3)
    across = np.array([[between(rng, 1e-4, 1e-1) for _ in sizes] for _ in sizes])
    return Twins(tuple(sizes.tolist()), np.where(np.eye(len(sizes)), 1, across))


def sources_and_sinks(rng):
    """The sinks hardly answer, so the dual comes in clumps, and the guide is at its worst."""
    among_sinks = rng.choice([0, between(rng, 1e-2, 1)])
    return Twins(
        (int(rng.integers(3, 20)), int(rng.integers(30, 80))), ((1, 1), (between(rng, 1e-3, 1e-1), among_sinks))
    )


def of_twins(draw):
    def case(rng, r):
        twins = draw(rng)
        if rng.random() < 0.2:
            k = int(rng.integers(1, 6))
            return twins.network(), k, twins.random_fp(k, r)
        counts = tuple(int(rng.integers(min(size, 4) + 1)) for size in twins.sizes)
        return twins.network(), twins.seeds(counts), twins.fp(r)[counts]

    return case


def cycles_and_paths(rng, r):
    n = int(rng.integers(20, 150))
    if rng.random() < 0.5:
        return fixmax.load(nx.cycle_graph(n)), [0], float(cycle_fp(n, Fraction(r)))
    (graph, values), seeds = coverage.path(n), tuple(range(rng.integers(1, 10)))
    return fixmax.load(graph), seeds, values(r)[seeds]


def weak_edges_and_near_traps(rng, r):
    weights = between(rng, 1e-9, 1e-1), between(rng, 1e-4, 1e-1)
    graph, values = coverage.weak_edge(weights[1]) if rng.random() < 0.5 else coverage.near_trap(*weights)
    seeds = tuple(sorted(rng.choice(len(graph), rng.integers(1, 5), replace=False).tolist()))
    return fixmax.load(graph), seeds, values(r)[seeds]


FAMILIES = {
    "hubs": of_twins(hubs),
    "islands": of_twins(islands),
    "sources feeding sinks": of_twins(sources_and_sinks),
    "cycles and paths": cycles_and_paths,
    "weak edges and near-traps": weak_edges_and_near_traps,
}


def trials(family, cases, seed=_SEED):
    """A loose tolerance stops at the first groups that are trusted, where an error is likeliest. So one is loose."""
    rng, numbers, done = np.random.default_rng(seed), count(), 0
    while done < cases:
        r = BIASES[done % len(BIASES)]
        network, seeds, truth = FAMILIES[family](rng, r)
        if SMALLEST < truth < 1:
            done += 1
            start = RandomSeeds(seeds) if isinstance(seeds, int) else np.array(seeds)
            for rtol in 0.2, 0.6:
                effort = Effort(Stream(next(numbers)), 0.01, TimeLimit(), rtol, _SPARE_EVENTS)
                yield estimate_sets(Process(network, r), [start], "guided", effort)[0], truth


def layered_trials(family, cases, method="guided", seed=_SEED_FOR_LAYERS):
    """With `auto`, only graphs that are too large to solve without their twins are drawn, from all families."""
    rng = np.random.default_rng(seed)
    families = [layers.FAMILIES[family]] if family in layers.FAMILIES else list(layers.FAMILIES.values())
    done = 0
    while done < cases:
        r = layers.BIASES[done % len(layers.BIASES)]
        twins = families[rng.integers(len(families))](rng)
        if method == "auto" and sum(twins.sizes) <= EXACT_LIMIT:
            continue
        counts = layers.seed_counts(rng, twins)
        truth = twins.fp(r)[counts]
        if truth > SMALLEST_SOLVED:
            done += 1
            process = Process(twins.network(), r)
            for rtol in 0.2, 0.6:
                effort = Effort(Stream(done).child(rtol), 0.01, TimeLimit(), rtol, _SPARE_EVENTS / 2)
                with twins_unsolved():
                    (found,) = estimate_sets(process, [np.array(twins.seeds(counts))], method, effort)
                yield found, truth


def _row(method, family, trials):
    found = list(trials(family, cases=154))
    return tally(method, family, found) | {"far_off": far_off(found), "smallest_fp": min(truth for _, truth in found)}


def jobs():
    return [
        *(partial(_row, "guided", family, trials) for family in FAMILIES),
        *(partial(_row, "guided", family, layered_trials) for family in layers.FAMILIES),
        partial(_row, "auto", "those three, over 24 nodes", partial(layered_trials, method="auto")),
    ]
