"""Fixation on a graph that is not strongly connected.

A *root* is a strongly connected component that no edge enters. Its nodes copy only each other. If there is just one,
all other nodes come to have its type, so the mutants fix exactly when they take the root. Questions about the fixation
probability (fp) are therefore put to the process on the root alone, and no method needs to know about the rest.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import EveryNode, RandomSeeds, Seeds, one_by_one, sum_over
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, PRINTED_ERROR, ROUNDING
from fixmax.fixation.shared.intervals import Estimate
from fixmax.network import connectivity
from fixmax.runtime.effort import FIRST_SHARE, Effort

# From a strongly connected process and some seed sets, to their fp.
Estimator = Callable[[Process, Sequence[Seeds], Effort], list[Estimate]]

_LIKELY = 1e-3  # times the chance of the likeliest number of seeds in the root; these numbers give fp's rough size
_NEGLIGIBLE = 0.01  # times the tolerance: what a sampled fp may lose by leaving out one unlikely number of seeds


@dataclass(frozen=True, eq=False)
class Root:
    """The one root of a graph."""

    holds: np.ndarray  # for each node of the graph, whether it is in the root
    process: Process | None  # on the root alone; None if that is a single node, which never changes

    @property
    def nodes(self) -> np.ndarray:
        """The root's nodes, by their positions in the whole graph."""
        return np.flatnonzero(self.holds)

    def part_of(self, seeds: np.ndarray) -> np.ndarray:
        """Give those of the seeds that lie in the root, by their positions there."""
        return np.searchsorted(self.nodes, seeds[self.holds[seeds]])

    def one_mutant(self, seeds: RandomSeeds) -> tuple[float, Seeds]:
        """Give the chance that one random mutant arises in the root, and its start there if it does."""
        chance = sum_over(seeds, self.holds)
        if chance == 0:
            return chance, np.empty(0, np.int64)
        if seeds.chances is None:
            return chance, seeds
        inside = seeds.chances[self.holds]
        return chance, RandomSeeds(1, inside / inside.sum())

    def estimates(self, sets: Sequence[Seeds], estimator: Estimator, effort: Effort) -> list[Estimate]:
        """Give the fp of seed sets in the whole graph."""
        if self.process is None:
            return [self._chance_of_holding_the_one_node(seeds) for seeds in sets]
        if isinstance(sets, EveryNode):
            inside = iter(estimator(self.process, EveryNode(self.process.n), effort))
            return [next(inside) if is_inside else _known(0.0) for is_inside in self.holds]
        parts = [self.part_of(seeds) for seeds in sets if not isinstance(seeds, RandomSeeds)]
        of_parts = iter(estimator(self.process, parts, effort))
        return [
            self._of_random_seeds(seeds, estimator, effort) if isinstance(seeds, RandomSeeds) else next(of_parts)
            for seeds in sets
        ]

    def _chance_of_holding_the_one_node(self, seeds: Seeds) -> Estimate:
        if isinstance(seeds, RandomSeeds) and seeds.chances is None:
            return _known(seeds.k / len(self.holds))
        return _known(sum_over(seeds, self.holds))

    def _of_random_seeds(self, seeds: RandomSeeds, estimator: Estimator, effort: Effort) -> Estimate:
        """Give the mean of the root's fp, over the number of seeds that fall into it."""
        assert self.process
        if seeds.k == len(self.holds):
            return _known(1.0)
        if seeds.k == 1:
            chance, start = self.one_mutant(seeds)
            if chance == 0:
                return _known(0.0)
            return _weighted_sum(estimator(self.process, [start], effort), np.log([chance]), -math.inf, effort)

        counts, log_chances = _seeds_that_fall_inside(len(self.holds), self.process.n, seeds.k)
        is_likely = log_chances >= log_chances.max() + math.log(_LIKELY)
        terms = _of_each_count(self.process, counts[is_likely], estimator, effort.share(FIRST_SHARE))
        rough = _weighted_sum(terms, log_chances[is_likely], -math.inf, effort)

        # An unlikely number adds at most its chance. That can still be most of a tiny fp.
        share = ROUNDING if rough.method == "exact" else _NEGLIGIBLE * min(effort.tol, effort.rtol)
        log_size = math.log(10) * rough.log10_high
        matters = ~is_likely & (log_chances > log_size + math.log(share))
        terms += _of_each_count(self.process, counts[matters], estimator, effort.child("unlikely"))
        log_left_out = np.logaddexp.reduce(log_chances[~(is_likely | matters)], initial=-math.inf)
        return _weighted_sum(terms, np.r_[log_chances[is_likely], log_chances[matters]], log_left_out, effort)


@kept
def root_of(process: Process) -> Root | None:
    """Give the graph's root, or None if that is the whole graph. Raise an InputError if it has several."""
    network = process.network
    if connectivity(network).is_strong:
        return None
    holds = connectivity(network).only_root()
    if np.count_nonzero(holds) == 1:
        return Root(holds, None)
    return Root(holds, process_on(process, holds))


def process_on(process: Process, holds: np.ndarray) -> Process:
    """Give the process on a root alone, in which its nodes copy each other as they do in the whole."""
    network = process.network
    nodes = np.flatnonzero(holds)
    fitness = None if process.resident_fitness is None else process.resident_fitness[nodes]
    inside = network._part(holds)
    factors = process.rule.fitness_in_root(network._deme_weights, process.demes.to_groups(holds))
    if factors is not None:
        fitness = inside._demes.to_nodes(factors) * (1.0 if fitness is None else fitness)
    r = process.r
    if np.ndim(r):
        r = r[nodes] if np.ptp(r[nodes]) else float(r[nodes[0]])
    return Process(inside, r, process.rule, fitness)


class Arena(NamedTuple):
    """The part of a graph in which selection decides fp, and the mutants' start in it."""

    process: Process
    nodes: np.ndarray  # by their positions in the whole graph
    seeds: Seeds
    chance: float  # that one random mutant arises there at all; 1 for given seeds


def where_selection_acts(process: Process, seeds: Seeds) -> Arena | None:
    """Reduce given seeds, or one random mutant, to the root. Give None if that is one node, which never changes."""
    root = root_of(process)
    if root is None:
        return Arena(process, np.arange(process.n), seeds, 1.0)
    if root.process is None:
        return None
    if not isinstance(seeds, RandomSeeds):
        return Arena(root.process, root.nodes, root.part_of(seeds), 1.0)
    chance, start = root.one_mutant(seeds)
    return Arena(root.process, root.nodes, start, chance)


def can_fix(process: Process, seeds: Seeds) -> bool:
    """Tell whether the seeds can have a node in the root. If not, their fp is 0."""
    return sum_over(seeds, connectivity(process.network).only_root()) > 0


def _known(fp: float) -> Estimate:
    return Estimate(fp, fp, fp, "exact")


def _of_each_count(process: Process, counts: np.ndarray, estimator: Estimator, effort: Effort) -> list[Estimate]:
    """Give the fp of so many uniform seeds, for each count. A sampler takes only one random start at a time."""
    starts = [RandomSeeds(count) for count in counts.tolist()]
    return one_by_one(starts, effort, lambda seeds, own_effort: estimator(process, [seeds], own_effort)[0])


def _seeds_that_fall_inside(n: int, size: int, k: int) -> tuple[np.ndarray, np.ndarray]:
    """List the numbers, from 1 up, of k uniform seeds that can fall into so many of n nodes, with their log chances.

    Each chance is found from the one before it, which keeps more digits than factorials would.
    """
    counts = np.arange(max(0, k - (n - size)), min(k, size) + 1)
    before = counts[:-1].astype(float)
    ratios = (size - before) * (k - before) / ((before + 1) * (n - size - k + before + 1))
    log_chances = np.r_[0, np.cumsum(np.log(ratios))]
    log_chances -= special.logsumexp(log_chances)
    return counts[counts > 0], log_chances[counts > 0]


def _weighted_sum(terms: list[Estimate], log_weights: np.ndarray, log_left_out: float, effort: Effort) -> Estimate:
    """Add up estimates in logarithms, since they may be too small for floats. ``log_left_out`` raises the high end.

    The ends of the intervals are added too, which is safe however the errors depend on each other.
    """
    log10_terms = np.array([(term.log10_fp, term.log10_low, term.log10_high) for term in terms])
    are_unknown = np.isnan(log10_terms[:, 0])
    gap = float(np.exp(log_weights) @ (are_unknown * [term.high - term.low for term in terms]))
    log10_terms[are_unknown, 0] = log10_terms[are_unknown, 1]
    value, low, high = np.logaddexp.reduce(math.log(10) * log10_terms + log_weights[:, None]).tolist()
    value = min(value, 0.0)
    high = min(float(np.logaddexp(high, log_left_out)) + ELIMINATION_ERROR, 0.0)
    low = min(low - ELIMINATION_ERROR, value)
    by_weight = [terms[index] for index in np.argsort(-log_weights, kind="stable")]
    method = next((term.method for term in by_weight if term.method != "exact"), "exact")
    if low == -math.inf:
        total = Estimate(math.exp(value), 0.0, math.exp(high), method)
    else:
        total = Estimate.from_logs(value, low, high, method)
    if are_unknown.all():
        total = total.without_value()
    rtol = PRINTED_ERROR if method == "exact" else effort.rtol
    if total.reach <= effort.tol and total.relative_reach <= rtol:
        return total
    return replace(total, notice=next((term.notice for term in by_weight if term.notice), None)).if_supported(gap)
