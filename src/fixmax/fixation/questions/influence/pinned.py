"""The nodes whose type at a horizon is known beforehand, or is decided by one toss: they are *pinned*.

At any horizon those are the fixed nodes. In the long run there are more. With no noise, a root that holds no fixed
node ends up of one type, by its own fixation probability. And a node that only one type can reach has that type.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fixmax.errors import InputError
from fixmax.fixation.choice.methods import AUTO
from fixmax.fixation.model.influences import FREE
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import process_on
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.questions.probability import estimate_sets
from fixmax.fixation.shared.intervals import shown_value
from fixmax.matrices import of_each_copier, scaled
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.effort import PILOT_SHARE, Effort

NO_ROOT = -1


class Prospect(NamedTuple):
    """What is asked."""

    seeds: Seeds
    horizon: float
    by_node: bool


class Pinned(NamedTuple):
    chances: np.ndarray  # by node: of being a mutant, or FREE
    tosses: np.ndarray  # by node: nodes with the same number share one toss
    error: float  # the most that the errors of those chances can move any answer


def pinned_for(process: Process, prospect: Prospect, effort: Effort) -> Pinned:
    chances = process.influences.chances(process.n)
    if prospect.horizon < math.inf:
        return Pinned(chances, np.zeros(process.n, np.int64), 0.0)
    roots = free_roots(process)
    found = _with_roots(process, chances, roots, prospect.seeds, effort)
    turning_mutant, turning_resident = process.influences.noise
    is_free = found.chances == FREE
    if not turning_resident:
        found.chances[is_free & ~_reached(process, is_free, ~is_free & (found.chances < 1))] = 1.0
    if not turning_mutant:
        found.chances[is_free & ~_reached(process, is_free, found.chances > 0)] = 0.0
    return found


def free_roots(process: Process) -> np.ndarray:
    """Give each node the number of its root, if neither a fixed node nor noise acts on that. Others get NO_ROOT."""
    if any(process.influences.noise):
        return np.full(process.n, NO_ROOT)
    is_free = process.demes.to_groups(process.influences.chances(process.n)) == FREE
    arcs = _arcs_into(process, is_free)
    count, component = csgraph.connected_components(arcs, connection="strong")
    is_entered = np.zeros(count, bool)
    of_copier = of_each_copier(arcs, component)
    is_entered[of_copier[of_copier != component[arcs.indices]]] = True
    return process.demes.to_nodes(np.where(is_free & ~is_entered[component], component, NO_ROOT))


def for_fixation(effort: Effort) -> Effort:
    """A share needs no absolute tolerance, but the samplers of a fixation probability do."""
    return replace(effort, tol=min(effort.tol, DEFAULT_TOLERANCE))


def _with_roots(process: Process, chances: np.ndarray, roots: np.ndarray, seeds: Seeds, effort: Effort) -> Pinned:
    is_in_a_root = roots != NO_ROOT
    if not is_in_a_root.any():
        return Pinned(chances, roots, 0.0)
    if isinstance(seeds, RandomSeeds):
        raise InputError(
            "In the long run, the seeds decide each part of this graph that nothing else reaches, and random seeds are "
            "not supported there. Name the seeds, give --noise, or ask for a finite horizon."
        )
    sizes = np.bincount(roots[is_in_a_root])
    of_root = np.bincount(roots[seeds[is_in_a_root[seeds]]], minlength=len(sizes)) / np.maximum(sizes, 1)
    contested = np.flatnonzero((of_root > 0) & (of_root < 1))
    error = 0.0
    finer = replace(for_fixation(effort), tol=for_fixation(effort).tol / (4 * max(1, len(contested))))
    for root in contested:
        holds = roots == root
        inside = np.flatnonzero(np.isin(np.flatnonzero(holds), seeds))
        (fp,) = estimate_sets(process_on(process, holds), [inside], AUTO, finer.child(int(root)).share(PILOT_SHARE))
        of_root[root] = shown_value(fp)
        error += fp.reach
    return Pinned(np.where(is_in_a_root, of_root[roots], chances), roots, error)


def _arcs_into(process: Process, is_free: np.ndarray) -> sparse.csr_array:
    """Give the arcs along which the free demes copy."""
    weights = process.network._deme_weights
    arcs = scaled(weights, of_each_copier(weights, is_free)).copy()
    arcs.eliminate_zeros()
    return arcs


def _reached(process: Process, is_free: np.ndarray, is_source: np.ndarray) -> np.ndarray:
    """Tell for each node whether a source's type can get there."""
    sources = np.flatnonzero(process.demes.to_groups(is_source))
    if not len(sources):
        return is_source
    arcs = _arcs_into(process, process.demes.to_groups(is_free))
    steps = csgraph.dijkstra(arcs.T, indices=sources, unweighted=True, min_only=True)
    return process.demes.to_nodes(np.isfinite(steps))
