"""Graphs of twin classes, whose tiny fp is known at any size.

A weight depends only on the classes of its ends, so the process depends only on how many mutants each class holds.
Nothing here shares code with the samplers.
"""

import math
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product

import numpy as np

import fixmax
from fixmax.fixation.choice.methods import METHODS, Search
from fixmax.fixation.shared import elimination


@contextmanager
def twins_unsolved():
    """Take the solver for twins out of the methods, to see what `auto` does on a like graph that has no twins."""
    index = [method.search for method in METHODS].index(Search.COUNTS)
    solver = METHODS.pop(index)
    try:
        yield
    finally:
        METHODS.insert(index, solver)


@dataclass(frozen=True)
class Twins:
    sizes: tuple
    weights: tuple  # weights[a][b] lets a node of class b copy one of class a
    rule: str = "death-birth"

    def network(self):
        classes = np.repeat(np.arange(len(self.sizes)), self.sizes)
        return fixmax.load(
            np.array(self.weights, float)[classes][:, classes] * (1 - np.eye(len(classes))), directed=True
        )

    def seeds(self, counts):
        firsts = np.cumsum(self.sizes) - self.sizes
        return [int(first) + place for first, count in zip(firsts, counts, strict=True) for place in range(count)]

    def counts_of(self, nodes):
        classes = np.repeat(np.arange(len(self.sizes)), self.sizes)
        return tuple(np.bincount(classes[nodes], minlength=len(self.sizes)).tolist())

    def fp(self, r):
        """For each tuple of mutant counts."""
        empty, *others, full = sorted(product(*(range(size + 1) for size in self.sizes)), key=sum)
        rows = {counts: row for row, counts in enumerate([empty, full, *others])}
        rates = np.zeros((len(rows), len(rows)))
        for counts in others:
            for kind, step, rate in self._flips(counts, r):
                rates[rows[counts], rows[(*counts[:kind], counts[kind] + step, *counts[kind + 1 :])]] = rate
        return dict(zip(rows, elimination.absorb(rates)[0], strict=True))

    def random_fp(self, k, r):
        ways = (
            (math.prod(map(math.comb, self.sizes, counts)), fp) for counts, fp in self.fp(r).items() if sum(counts) == k
        )
        return sum(count * fp for count, fp in ways) / math.comb(sum(self.sizes), k)

    def _flips(self, counts, r):
        """For each class and direction, the rate of a flip, up to a factor that is the same for all."""
        return self._flips_by_competition(counts, r) if self.rule == "death-birth" else self._flips_by_arc(counts, r)

    def _flips_by_arc(self, counts, r):
        weights, others = np.array(self.weights, float), np.array(self.sizes) - np.eye(len(counts))
        if self.rule == "birth-death":
            weights = weights / (weights * others).sum(axis=1, keepdims=True)
        elif self.rule == "fitness-at-death":
            weights = weights / (weights * others.T).sum(axis=0)
        mutants, residents = np.array(counts), np.subtract(self.sizes, counts)
        for kind in range(len(counts)):
            if residents[kind]:
                yield kind, 1, r * residents[kind] * (mutants @ weights[:, kind])
            if mutants[kind]:
                yield kind, -1, mutants[kind] * (residents @ weights[:, kind])

    def _flips_by_competition(self, counts, r):
        for kind, size in enumerate(self.sizes):
            weights, itself = np.array(self.weights)[:, kind], np.arange(len(counts)) == kind
            mutants, residents = np.array(counts), np.subtract(self.sizes, counts)
            if counts[kind] < size:
                born, other = r * weights @ mutants, weights @ (residents - itself)
                yield kind, 1, (size - counts[kind]) * born / (born + other)
            if counts[kind] > 0:
                born, other = weights @ residents, r * weights @ (mutants - itself)
                yield kind, -1, counts[kind] * born / (born + other)
