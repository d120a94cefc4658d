"""The guide: a pull θ for each node, such that fp(X) is about e^θ(X) - 1 over e^θ(V) - 1. V is all the nodes.

That would be exact if the dual's members were independent. Under any guide the estimate is right on average, but
under a poor one the runs that carry that average may be too rare to be seen.
"""

import math

import numpy as np

from fixmax.fixation.dual.pilot import patience
from fixmax.fixation.dual.walk import Walk, advance, start, walk_of
from fixmax.fixation.floats import SMALLEST_SOLVED, STRICT_ERROR
from fixmax.fixation.process import Process, kept
from fixmax.matrices import of_each_copier, row_sums, scaled
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import PILOT_SHARE, Effort

_BIASES = 3  # at which the dual is run; the integral below is smooth
_EVENTS_PER_NODE = 2000  # at each bias; the pulls' own noise then adds little to the variance of the runs
_FEWEST_SIGHTINGS = 20  # with fewer, a node's share of the time is better judged from its neighbours'
_SPREADING_STEPS = 100  # of that judgement, along chains of rarely seen nodes
_LEAST_PULL = 0.6  # as a share of the first guide's; at a half, mutants would no longer gain ground


@kept
def pulls_of(process: Process, effort: Effort) -> np.ndarray:
    """Members of the dual come in clumps, which only fixation's last steps feel in full.

    So a pull is not taken from the dual at the bias asked for, but built up from no bias to that one. At each bias
    on the way, the rule says how fast it grows, from the share of the time that the dual holds the node.
    """
    return _pulls(process, effort.child("guide").share(PILOT_SHARE))


def leaning_to_sources(process: Process, pulls: np.ndarray) -> np.ndarray:
    """A second guide, to check the first. It pulls less on nodes that follow others more than they lead.

    Where one part of a graph feeds another, runs that fix tend to win the feeding part first. The first guide wins
    all parts at once, and may hardly ever take that route.
    """
    leading = process.pi / pulls
    return pulls * (_LEAST_PULL + (1 - _LEAST_PULL) * np.minimum(1, leading / (process.pi @ leading)))


def _pulls(process: Process, effort: Effort) -> np.ndarray:
    strength, neutral = math.log(process.advantage), process.pi
    # This is right for the complete graph, and at a weak bias.
    rough = np.maximum(neutral * (1 + (process.n - 1) * strength), SMALLEST_SOLVED)
    if strength < STRICT_ERROR:  # the biases on the way would be rounded to 1
        return rough
    points, weights = np.polynomial.legendre.leggauss(_BIASES)
    on_the_way = [process.at(process.r**power) for power in (points + 1) / 2]
    events = min(_EVENTS_PER_NODE * process.n, patience(process))
    jobs = list(zip(on_the_way, effort.stream.words(_BIASES), strict=True))
    found = effort.time_limit.run(lambda job, stop: _occupancy(*job, events, stop), jobs, "the guide")
    if len(found) < _BIASES or effort.time_limit.ended():
        return rough
    growth = [
        process.dual_rule.pull_growth(held, neutral, each.advantage)
        for held, each in zip(found, on_the_way, strict=True)
    ]
    pulls = neutral + strength * (weights / 2) @ np.array(growth)
    return np.maximum(pulls, np.maximum(neutral, SMALLEST_SOLVED))


def _occupancy(process: Process, word: np.uint64, events: int, stop: np.ndarray) -> np.ndarray:
    sightings = np.zeros(process.n)
    looks = max(1, _watch(walk_of(process), word, events, sightings, stop))
    shares, rare = sightings / looks, np.flatnonzero(sightings < _FEWEST_SIGHTINGS)
    if len(rare):
        # A rare node's share is about the rate at which members add it, over the rate at which it leaves. Read
        # forwards, those are the rates at which a lone fitter node flips a copier, and is itself flipped.
        (fitter, weaker), flip_rate = process.sides.fitter_first(*process.weights), process.rule.flip_rate
        adding = flip_rate(of_each_copier(weaker, row_sums(weaker)) - weaker.data, fitter.data)
        leaving = flip_rate(0.0, row_sums(weaker))
        arrivals = scaled(fitter, adding / fitter.data / leaving[fitter.indices]).T.tocsr()[rare]
        for _ in range(_SPREADING_STEPS):
            shares[rare] = np.maximum(
                np.minimum(arrivals @ shares, min(1, _FEWEST_SIGHTINGS / looks)), process.pi[rare]
            )
    return shares


@kernel
def _watch(walk: Walk, rng: Word, most_events: int, sightings: np.ndarray, stop: np.ndarray) -> int:
    """Look at one chain once in each unit of time, from a quarter of the way through. Gives the number of looks."""
    rng, members, status = start(walk, rng)
    size, events, looks = U64(len(status)), 0, 0
    while events < most_events and not stopped(stop):
        rng, size, done = advance(walk, members, status, size, rng, 1.0, stop)
        events += done
        if 4 * events > most_events:
            looks += 1
            for index in range(size):
                sightings[members[index]] += 1
    return looks
