"""Chooses the guide: a pull θ for each node, such that fp(X) is about (e^θ(X) - 1) / (e^θ(V) - 1).

X is a set of mutants, V is all the nodes, and θ(X) is the sum of the pulls in X.

The form comes from the dual, the random set of possible ancestors. For r < 1, fp(X) is the chance that the dual lies
within X. If it held each node independently, and were only known not to be empty, the form would be exact. So a node's
pull is judged from its *occupancy*, the share of the time that the dual holds it.

Under any guide the estimate is right on average. A better guide only makes the weights of the runs more even.
"""

import math

import numpy as np

from fixmax.fixation.methods.dual.pilot import patience
from fixmax.fixation.methods.dual.walk import Walk, advance, start, walk_of
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.shared.floats import SMALLEST_SOLVED, STRICT_ERROR
from fixmax.matrices import of_each_copier, row_sums, with_entries
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import PILOT_SHARE, Effort

_BIASES = 3  # values of r at which the dual is run; few will do, since the pulls grow smoothly
_EVENTS_PER_NODE = 2000  # at each bias; the pulls' own noise then adds little to the variance of the runs
_FEWEST_SIGHTINGS = 20  # with fewer, a node's occupancy is better judged from its neighbours'
_SPREADING_STEPS = 100  # of that judgement, along paths of rarely seen nodes
_LARGEST_PULL = 300  # its exponential must fit into a float, with room for sums
_LEAST_PULL = 0.6  # of the second guide, as a share of the first's; at a half, mutants would no longer gain ground


@kept
def pulls_of(process: Process, effort: Effort) -> np.ndarray:
    """Give each node's pull under the first guide, which estimates normally come from. It is computed only once."""
    return _integrate_pulls(process, effort.child("guide").share(PILOT_SHARE))


def leaning_to_sources(process: Process, pulls: np.ndarray) -> np.ndarray:
    """Make a second guide, to check the first. It pulls less on nodes that follow others more than they lead.

    Where one part of a graph (a source) feeds another, runs that fix tend to win the source first. The first guide wins
    all parts at once, and may hardly ever take that route.
    """
    leadership = process.pi / pulls  # high in a source, since π is high where lineages come from
    typical_leadership = process.pi @ leadership
    relative_leadership = np.minimum(1, leadership / typical_leadership)
    return pulls * (_LEAST_PULL + (1 - _LEAST_PULL) * relative_leadership)


def _integrate_pulls(process: Process, effort: Effort) -> np.ndarray:
    """Compute the pulls as π plus the integral of their growth over log(advantage), from no bias to the one asked for.

    If the dual held a node independently of the others, for a share o of the time, its pull would be -log(1 - o). But
    members come in clumps, so the occupancy at the final bias alone would mislead. Instead the pull starts from π,
    which is right with no bias, and grows as the bias is turned up. At each bias on the way, the update rule's
    ``pull_growth`` turns the occupancy into the rate of that growth. Under death-birth it is (o - π) / (1 - r).

    This is a heuristic. If it is off, the runs' weights are more uneven, but their mean is still right.
    """
    log_advantage = math.log(process.advantage)
    pi = process.pi
    # The fallback needs no simulation. It is right for the complete graph, and at a weak bias.
    rough_pulls = np.clip(pi * (1 + (process.n - 1) * log_advantage), SMALLEST_SOLVED, _LARGEST_PULL)
    if log_advantage < STRICT_ERROR:  # the biases on the way would be rounded to 1
        return rough_pulls

    # Gauss-Legendre quadrature, moved from [-1, 1] to the powers of r in [0, 1].
    points, coefficients = np.polynomial.legendre.leggauss(_BIASES)
    on_the_way = [process.at(process.r**power) for power in (points + 1) / 2]
    events = min(_EVENTS_PER_NODE * process.n, patience(process))

    def measure(job: tuple[Process, np.uint64], stop: np.ndarray) -> np.ndarray:
        milder, word = job
        return _measure_occupancy(milder, word, events, stop)

    jobs = list(zip(on_the_way, effort.stream.words(_BIASES), strict=True))
    occupancies = effort.time_limit.run(measure, jobs, "the guide")
    if len(occupancies) < _BIASES or effort.time_limit.ended():
        return rough_pulls

    growth = []
    for occupancy, milder in zip(occupancies, on_the_way, strict=True):
        growth.append(process.dual_rule.pull_growth(occupancy, pi, milder.advantage))
    step_widths = log_advantage * (coefficients / 2)
    pulls = pi + step_widths @ np.array(growth)
    return np.clip(pulls, np.maximum(pi, SMALLEST_SOLVED), _LARGEST_PULL)


def _measure_occupancy(process: Process, word: np.uint64, events: int, stop: np.ndarray) -> np.ndarray:
    """Estimate the share of the time that the dual holds each node, from one simulation of so many events."""
    sightings = np.zeros(process.n)
    looks = max(1, _count_sightings(walk_of(process), word, events, sightings, stop))
    demes = process.demes
    by_deme = np.bincount(demes.of_node, sightings)
    occupancy = by_deme / demes.sizes / looks
    rare = np.flatnonzero(by_deme < _FEWEST_SIGHTINGS)
    if not len(rare):
        return demes.to_nodes(occupancy)

    # A rare node's occupancy is about the rate at which members add it, over the rate at which it leaves. Read
    # forwards, those are the rates at which a lone fitter node flips a copier, and is itself flipped.
    fitter, weaker = process.sides.fitter_first(*process.weights)
    other_parents = of_each_copier(weaker, row_sums(weaker)) - demes.for_one_parent(weaker).data
    adding = process.rule.flip_rate(other_parents, demes.for_one_parent(fitter).data)
    leaving = process.rule.flip_rate(0.0, row_sums(weaker))
    by_copier = with_entries(fitter, adding * of_each_copier(fitter, demes.sizes) / leaving[fitter.indices])
    arrivals = by_copier.T.tocsr()[rare]
    highest = min(1, _FEWEST_SIGHTINGS / looks)  # or else the node would have been seen more often
    lowest = demes.to_groups(process.pi)[rare]
    for _ in range(_SPREADING_STEPS):
        occupancy[rare] = np.maximum(np.minimum(arrivals @ occupancy, highest), lowest)
    return demes.to_nodes(occupancy)


@kernel
def _count_sightings(walk: Walk, rng: Word, most_events: int, sightings: np.ndarray, stop: np.ndarray) -> int:
    """Look at the dual once in each unit of time, and add its members to ``sightings``. Give the number of looks."""
    rng, members, status = start(walk, rng)
    size = U64(len(status))
    events = 0
    looks = 0
    while events < most_events and not stopped(stop):
        rng, size, new_events = advance(walk, members, status, size, rng, 1.0, stop)
        events += new_events
        if 4 * events > most_events:  # the first quarter is burn-in
            looks += 1
            for index in range(size):
                sightings[members[index]] += 1
    return looks
