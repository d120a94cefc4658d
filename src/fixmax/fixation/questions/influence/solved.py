"""Exact shares under influences.

With no bias, the nodes' chances follow linear equations, at any size. A small graph is solved for all configurations.
A finite horizon is reached by the uniformisation of ``spread/solved.py``.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from fixmax.errors import ConvergenceError
from fixmax.fixation.choice.methods import LONG_RUN_LIMIT
from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.methods.exact.subsets import membership, set_index, set_sizes
from fixmax.fixation.model.influences import FREE
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.questions.influence.pinned import Prospect, pinned_for
from fixmax.fixation.questions.spread.curves import Curve
from fixmax.fixation.questions.spread.forecast import most_events, too_long
from fixmax.fixation.questions.spread.solved import Chain, by_configuration, configuration_rates, uniformised
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, PRINTED_ERROR, ROUNDING
from fixmax.fixation.shared.intervals import Share
from fixmax.fixation.shared.krylov import reduce_residual
from fixmax.fixation.shared.sojourns import sojourn_times
from fixmax.matrices import of_each_copier, row_sums, scaled
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.effort import Effort

_LEAK = 1e-200  # a chain that ends at so low a rate spends all but all of its time in the long run
_QUICK_EVENTS = 2e9  # up to which `auto` solves: some seconds
_TRIAL_EVENTS = 1e8
_MOST_PRODUCTS = 2000  # past these the walk is slow, as on a lattice, where factorising is cheap instead
_LARGEST_FACTORISED = 300_000  # arcs


def if_quick(process: Process, prospects: Sequence[Prospect], effort: Effort) -> list[Curve] | None:
    """Decline where sampling is the quicker."""
    is_too_large = prospects[0].horizon == math.inf and not process.is_neutral and process.n > LONG_RUN_LIMIT
    try:
        return None if is_too_large else [_curve(process, each, effort, _QUICK_EVENTS) for each in prospects]
    except _TooLong:
        return None


def curves(process: Process, prospects: Sequence[Prospect], effort: Effort) -> list[Curve]:
    try:
        return [_curve(process, each, effort, most_events(effort)) for each in prospects]
    except _TooLong:
        raise too_long(process, prospects[0].horizon) from None


class _TooLong(Exception):
    pass


def _curve(process: Process, prospect: Prospect, effort: Effort, allowance: float) -> Curve:
    solve = _with_no_bias if process.is_neutral else _for_all_configurations
    with one_blas_thread():
        chances, errors = solve(process, prospect, effort, allowance)
    if not prospect.by_node:
        chances, errors = chances.mean(keepdims=True), errors.mean(keepdims=True)
    ends = np.clip([chances, chances - errors, chances + errors], 0, 1).T.tolist()
    return Curve([Share(value, low, high, "exact") for value, low, high in ends])


def _with_no_bias(process: Process, prospect: Prospect, effort: Effort, allowance: float) -> tuple[np.ndarray, ...]:
    """Give each node's chance of being a mutant, and a bound on its error."""
    pinned = pinned_for(process, prospect, effort)
    at_start = np.where(pinned.chances == FREE, _chances_at_start(process.n, prospect.seeds), pinned.chances)
    process = replace(process, network=process.network._split_by(at_start))
    demes = process.demes
    is_free = demes.to_groups(pinned.chances) == FREE
    rates = process.drift.rates
    copiers = of_each_copier(rates, np.arange(len(is_free)))
    copying = scaled(rates, process.drift.pace * (is_free[copiers] & (copiers != rates.indices)))
    # Noise is copying from two more nodes, a mutant and a resident.
    from_noise = sparse.csr_array(np.outer(is_free, process.influences.noise))
    moves = sparse.csr_array(sparse.hstack([copying, from_noise]))
    moves.resize((len(is_free) + 2,) * 2)
    first = np.r_[demes.to_groups(at_start), 1.0, 0.0]
    if prospect.horizon < math.inf:
        chances, errors = _at_horizon(Chain(*uniformised(moves), first), prospect.horizon, effort, allowance)
    else:
        chances, errors = _at_rest(moves, first, np.r_[is_free, False, False], effort)
    return demes.to_nodes(chances[:-2]), demes.to_nodes(errors[:-2]) + pinned.error


def _chances_at_start(n: int, seeds: Seeds) -> np.ndarray:
    if not isinstance(seeds, RandomSeeds):
        return np.bincount(seeds, minlength=n).astype(float)
    return np.full(n, seeds.k / n) if seeds.chances is None else seeds.chances


def _at_horizon(chain: Chain, horizon: float, effort: Effort, allowance: float) -> tuple[np.ndarray, np.ndarray]:
    chain.try_to_settle(horizon, _TRIAL_EVENTS, effort.time_limit)
    if chain.events(horizon) > allowance:
        raise _TooLong
    (vector,), error = chain.solve([horizon], lambda vector: vector, effort.time_limit)
    return vector, error * vector


def _at_rest(moves: sparse.csr_array, known: np.ndarray, is_free: np.ndarray, effort: Effort) -> tuple[np.ndarray, ...]:
    """Solve for chances that are each the mean of their parents'.

    A residual moves a node's chance by at most its size times the jumps of the backward walk until it is pinned.
    """
    chances = known.copy()
    errors = np.zeros(len(known))
    if not is_free.any():
        return chances, errors
    rows = moves[is_free]
    jumps = scaled(rows, of_each_copier(rows, 1 / row_sums(rows)))
    matrix = sparse.csr_array(sparse.identity(rows.shape[0]) - jumps[:, is_free])
    sides = np.column_stack([jumps @ np.where(is_free, 0, known), np.ones(rows.shape[0])])
    for solve in _by_iteration, _by_factors:
        with np.errstate(all="ignore"):
            found = solve(matrix, sides, effort)
            residual, slack = np.abs(sides - matrix @ found).max(axis=0) + ROUNDING * np.abs(found).max(axis=0)
            bounds = residual * found[:, 1] / (1 - slack)
        if slack < 1 and bounds.max() <= PRINTED_ERROR / 10:
            chances[is_free] = found[:, 0]
            errors[is_free] = bounds
            return chances, errors
    raise ConvergenceError("The exact solver could not bound its error on this graph, where the long run is very long.")


def _by_iteration(matrix: sparse.csr_array, sides: np.ndarray, effort: Effort) -> np.ndarray:
    def solve(side: np.ndarray, share: float) -> np.ndarray:
        products = count(1)

        def product(vector: np.ndarray) -> np.ndarray:
            check_time(effort.time_limit)
            if next(products) > _MOST_PRODUCTS:
                raise StopIteration
            return matrix @ vector

        found = np.zeros(len(side))
        with suppress(StopIteration):
            for _ in range(2):  # the second pass removes what rounding left
                residual = side - matrix @ found
                found += reduce_residual(product, residual, share) if residual.any() else 0
        return found

    return np.column_stack([solve(sides[:, 0], 3e-8), solve(sides[:, 1], 1e-3)])


def _by_factors(matrix: sparse.csr_array, sides: np.ndarray, effort: Effort) -> np.ndarray:
    if matrix.nnz > _LARGEST_FACTORISED:
        return np.full(sides.shape, np.nan)
    try:
        return linalg.splu(sparse.csc_matrix(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(sides)
    except RuntimeError:  # it is singular to rounding
        return np.full(sides.shape, np.nan)


def _for_all_configurations(
    process: Process, prospect: Prospect, effort: Effort, allowance: float
) -> tuple[np.ndarray, ...]:
    n = process.n
    influences = process.influences
    is_mutant = membership(n)
    is_free = influences.chances(n) == FREE
    rates = (configuration_rates(process) + np.where(is_mutant, *influences.noise[::-1])) * is_free
    moves = by_configuration(rates)
    starts, weights = _first_configurations(n, prospect.seeds)
    starts = (starts | set_index(influences.committed)) & ~set_index(influences.opposed)
    first = np.bincount(starts, weights / weights.sum(), 2**n)
    if prospect.horizon < math.inf:
        changes, stays, clock_rate = uniformised(moves)
        law, errors = _at_horizon(Chain(changes.T, stays, clock_rate, first), prospect.horizon, effort, allowance)
        return law @ is_mutant, errors @ is_mutant
    if n > LONG_RUN_LIMIT:
        raise ConvergenceError(f"The long run is solved for up to {LONG_RUN_LIMIT} nodes, or with no bias.")
    is_possible = (is_mutant[:, ~is_free] == is_mutant[starts[0], ~is_free]).all(axis=1)
    between = moves[is_possible][:, is_possible].toarray() / max(rates.max(), _LEAK)
    times = sojourn_times(between, np.full(len(between), _LEAK), lambda: check_time(effort.time_limit))
    chances = _LEAK * first[is_possible] @ times @ is_mutant[is_possible]
    chances[chances < math.sqrt(_LEAK)] = 0  # the time before the long run
    return chances, ELIMINATION_ERROR * chances


def _first_configurations(n: int, seeds: Seeds) -> tuple[np.ndarray, np.ndarray]:
    if not isinstance(seeds, RandomSeeds):
        return np.array([set_index(seeds)]), np.ones(1)
    starts = np.flatnonzero(set_sizes(n) == seeds.k)
    return starts, np.ones(len(starts)) if seeds.chances is None else seeds.chances
