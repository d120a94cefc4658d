"""The guide: a pull θ for each node, such that fp(X) is about e^θ(X) - 1 over e^θ(V) - 1. V is all the nodes.

That would be exact if the dual's members were independent. A poor guide costs time, and never makes an estimate wrong.
"""

import math

import numpy as np

from fixmax.fixation.dual.kernels import Walk, advance, start
from fixmax.fixation.dual.pilot import patience, walk_of
from fixmax.fixation.intervals import SMALLEST_SOLVED
from fixmax.fixation.process import Process
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import Effort

_BIASES = 3  # at which the dual is run; the integral below is smooth
_EVENTS_PER_NODE = 2000  # at each bias; the pulls' own noise then adds little to the variance of the runs
_FEWEST_SIGHTINGS = 20  # with fewer, a node's share of the time is better judged from its neighbours'
_SPREADING_STEPS = 100  # of that judgement, along chains of rarely seen nodes
_LEAST_PULL = 0.6  # as a share of the first guide's; at a half, mutants would no longer gain ground
_TIME_SHARE = 0.3  # of a time limit


def pulls_of(process: Process, effort: Effort) -> np.ndarray:
    """Members of the dual come in clumps, which only fixation's last steps feel in full.

    So a pull is not taken from the dual at the bias asked for, but built up from no bias to that one. With p the
    share of the time that the dual holds the node, θ grows by (p - π) / (1 - 1/a) for each step in log a, where a is
    the residents' advantage.
    """
    effort = effort.child("guide").share(_TIME_SHARE)
    return process.once(effort.stream, lambda: _pulls(process, effort))


def leaning_to_sources(process: Process, pulls: np.ndarray) -> np.ndarray:
    """A second guide, to check the first. It pulls less on nodes that follow others more than they lead.

    Where one part of a graph feeds another, runs that fix tend to win the feeding part first. The first guide wins
    all parts at once, and may hardly ever take that route.
    """
    leading = process.neutral / pulls
    return pulls * (_LEAST_PULL + (1 - _LEAST_PULL) * np.minimum(1, leading / (process.neutral @ leading)))


def _pulls(process: Process, effort: Effort) -> np.ndarray:
    strength, neutral = -math.log(process.r), process.neutral
    points, weights = np.polynomial.legendre.leggauss(_BIASES)
    strengths, weights = (points + 1) / 2 * strength, weights / 2 * strength
    events = min(_EVENTS_PER_NODE * process.n, patience(process))
    jobs = list(zip((process.at(math.exp(-each)) for each in strengths), effort.stream.seeds(_BIASES), strict=True))
    found = effort.budget.run(lambda job, stop: _occupancy(*job, events, stop), jobs, "the guide")
    if len(found) < _BIASES or effort.budget.ended():  # right for the complete graph, and at a weak bias
        return np.maximum(neutral * (1 + (process.n - 1) * strength), SMALLEST_SOLVED)
    pulls = neutral + (weights / -np.expm1(-strengths)) @ (np.array(found) - neutral)
    return np.maximum(pulls, np.maximum(neutral, SMALLEST_SOLVED))


def _occupancy(process: Process, word: np.uint64, events: int, stop: np.ndarray) -> np.ndarray:
    sightings = np.zeros(process.n)
    looks = max(1, _watch(walk_of(process), word, events, sightings, stop))
    shares, rare = sightings / looks, np.flatnonzero(sightings < _FEWEST_SIGHTINGS)
    if len(rare):
        # A member stays for one unit of time, so a node's share is about the rate at which members add it.
        arrivals, advantage = process.network.transition.T.tocsr()[rare], process.rule.advantage
        arrivals.data = advantage * arrivals.data / (1 + (advantage - 1) * arrivals.data)
        for _ in range(_SPREADING_STEPS):
            shares[rare] = np.maximum(
                np.minimum(arrivals @ shares, min(1, _FEWEST_SIGHTINGS / looks)), process.neutral[rare]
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
