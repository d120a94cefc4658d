"""Unweighted graphs of twin classes at a strong handicap, where the likely route to fixation may give up ground."""

import math

import numpy as np
from scipy.sparse import csgraph
from twins import Twins

BIASES = (0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6)
_MOST_STATES = 2500  # of the counts, so that the true value takes under a second


def _sizes(rng, classes):
    """Some classes are small, since a node with few parents is the one that flips for free."""
    while True:
        sizes = [int(rng.integers(1, 4) if rng.random() < 0.4 else rng.integers(4, 16)) for _ in range(classes)]
        if sum(sizes) >= 12 and math.prod(size + 1 for size in sizes) <= _MOST_STATES:
            return tuple(sizes)


def directed_layers(rng):
    """Each layer feeds the next, and the last one the first."""
    classes = int(rng.integers(3, 6))
    return Twins(_sizes(rng, classes), np.roll(np.eye(classes), 1, axis=1))


def bipartite(rng):
    """A path of classes, or with an even number of them a cycle. Two classes make a complete bipartite graph."""
    classes = int(rng.integers(2, 6))
    arcs = np.eye(classes, k=1)
    if classes == 4 and rng.random() < 0.5:
        arcs[0, -1] = 1
    return Twins(_sizes(rng, classes), arcs + arcs.T)


def any_pattern(rng):
    """Random arcs between the classes and within them, half the time symmetric."""
    classes = int(rng.integers(2, 5))
    while True:
        arcs = rng.random((classes, classes)) < 0.45
        if rng.random() < 0.5:
            arcs = np.triu(arcs) | np.triu(arcs).T
        if csgraph.connected_components(arcs, connection="strong")[0] == 1:
            return Twins(_sizes(rng, classes), arcs.astype(float))


FAMILIES = {"directed layers": directed_layers, "bipartite": bipartite, "other unweighted twins": any_pattern}


def seed_counts(rng, twins):
    """How many seeds each class holds. A class is often empty or full, which is what makes flips free."""
    while True:
        counts = tuple(int(rng.choice([0, size, rng.integers(size + 1)], p=[0.2, 0.2, 0.6])) for size in twins.sizes)
        if 0 < sum(counts) < sum(twins.sizes):
            return counts
