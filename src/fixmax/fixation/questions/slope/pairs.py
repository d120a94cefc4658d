"""The tools for solving linear equations with an unknown for each pair of nodes, those of two coalescing walks.

For a ≠ b, the left side of an equation is (T[a] + T[b])·X[a,b] - (MX + XMᵀ)[a,b]. M is A, the rates of the walk, or its
transpose. T has their sums by row.

X is symmetric with a zero diagonal, so it is mostly kept *packed*: only the entries below the diagonal, row after row.
A *residual* is the right side less the left, for a guess. ``iterative`` and ``spectral`` supply rough corrections to a
guess, and a caller repeats them until it can bound the error. A few pairs are eliminated instead.
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import TypeVar

import numpy as np
from scipy import sparse

from fixmax.errors import ConvergenceError
from fixmax.fixation.methods.exact.limits import OutOfTime, check_time
from fixmax.fixation.model.process import Process
from fixmax.fixation.questions.slope.iterative import PairEquations
from fixmax.fixation.questions.slope.products import product
from fixmax.fixation.questions.slope.spectral import Spectrum
from fixmax.fixation.shared.krylov import MOST_CORRECTIONS
from fixmax.fixation.shared.sojourns import sojourn_times
from fixmax.runtime import clock
from fixmax.runtime.time_limit import TimeLimit

Solution = TypeVar("Solution")
# From a packed residual, and the share of it that may be left, to about the change in the guess that removes it.
Correction = Callable[[np.ndarray, float], np.ndarray]

_SPECTRAL_NODES = 2000  # the eigenvectors then take about a minute
_SPECTRAL_WORK = 30  # times n³; iteration gives way once it has cost about as much as the eigenvectors would
_EIGENVECTOR_SECONDS = {True: 3e-10, False: 2e-9}  # times n³, by whether the walk is reversible
_ROUGH_RESIDUAL = 0.5  # of the meeting times, beside a right side of 1; twice those found are then above the true ones
_FEWEST_PRODUCTS = 500  # with the matrix, that are always allowed; a few hundred are usual
_MOST_WORK = 1e11  # in further products: about a minute


def by_first_that_converges(
    process: Process, solve: Callable[[Correction, Correction], Solution], time_limit: TimeLimit
) -> Solution | None:
    """Call ``solve`` with each kind of corrections, for A and for Aᵀ, until one succeeds. Give None if none does."""
    methods = [_iterative_corrections]
    if process.n <= _SPECTRAL_NODES:
        methods.append(_spectral_corrections)
    for corrections in methods:
        try:
            return solve(*corrections(process, time_limit))
        except OutOfTime:
            raise
        except (ConvergenceError, np.linalg.LinAlgError):
            continue
    return None


def unordered_states(n: int) -> np.ndarray:
    """Number the pairs as they are packed, with one number for both orders. The diagonal has no meaning."""
    return unpacked(np.arange(n * (n - 1) // 2), n)


def ordered_states(n: int) -> np.ndarray:
    """Number the ordered pairs, row after row. The diagonal has no meaning."""
    states = np.zeros((n, n), np.int64)
    states[~np.eye(n, dtype=bool)] = np.arange(n * (n - 1))
    return states


def nodes_of(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the first and the second node of each state."""
    first, second = np.nonzero(~np.eye(len(states), dtype=bool))
    _, places = np.unique(states[first, second], return_index=True)
    return first[places], second[places]


def sojourns(walk: sparse.csr_array, states: np.ndarray, time_limit: TimeLimit) -> np.ndarray:
    """Give the mean time that the two walks spend in each state from each start, before they meet.

    Nothing is subtracted, so weak edges cost no digits.
    """
    node_rates = walk.toarray()
    first, second = nodes_of(states)
    sources = np.arange(len(first))[:, None]
    rates = np.zeros((len(first), len(first)))
    for moving, staying, targets in (first, second, states.T[second]), (second, first, states[first]):
        stays_apart = np.arange(len(states)) != staying[:, None]
        np.add.at(rates, (sources, targets), node_rates[moving] * stays_apart)
    meeting_rates = node_rates[first, second] + node_rates[second, first]
    return sojourn_times(rates, meeting_rates, lambda: check_time(time_limit))


def walk_rates(process: Process) -> sparse.csr_array:
    """Give A, on a clock by which the walk's mean rate is 1. That leaves H as it is."""
    return sparse.csr_array(process.drift.rates / (process.pi @ process.drift.leaving))


def rates_of_leaving(walk: sparse.csr_array) -> np.ndarray:
    """Give the rate T[a] + T[b] at which each pair is left, packed."""
    leaving = walk @ np.ones(walk.shape[0])
    return packed(leaving[:, None] + leaving)


def meeting_time_bounds(
    walk: sparse.csr_array, pair_rates: np.ndarray, correct: Correction, time_limit: TimeLimit, in_jumps: bool = False
) -> tuple[np.ndarray, float]:
    """Give an upper bound on each pair's meeting time, and the largest residual, for which the bound has a margin.

    With ``in_jumps``, the time is counted in the two walks' jumps.
    """
    per_time = pair_rates if in_jumps else 1.0
    meeting_times = np.zeros(len(pair_rates))
    corrections_left = MOST_CORRECTIONS
    while True:
        residual = per_time - left_side(walk, pair_rates, meeting_times, time_limit)
        largest = np.abs(residual / per_time).max()
        if largest <= _ROUGH_RESIDUAL:
            meeting_times /= 1 - largest
            return meeting_times, largest
        if not corrections_left or not np.isfinite(largest):
            raise unconverged()
        corrections_left -= 1
        meeting_times += correct(residual, _ROUGH_RESIDUAL / largest / np.sqrt(walk.shape[0]))


def left_side(matrix: sparse.csr_array, pair_rates: np.ndarray, guess: np.ndarray, time_limit: TimeLimit) -> np.ndarray:
    """Give the left side of the equations for a packed guess: ``matrix`` is Aᵀ for H, and A for the meeting times.

    This is in double precision, since the error bound rests on it.
    """
    if not guess.any():
        return np.zeros(len(guess))
    moved = product(matrix, unpacked(guess, matrix.shape[0]), time_limit)
    return pair_rates * guess - packed(moved) - packed(moved.T)


def _iterative_corrections(process: Process, time_limit: TimeLimit) -> tuple[Correction, Correction]:
    """Give the corrections by BiCGSTAB: for the meeting times, and for H."""
    n = process.n
    walk = walk_rates(process)
    pair_rates = rates_of_leaving(walk).astype(np.float32)
    work_of_product = n * (walk.nnz + 10 * n) + 1e6
    most_products = max(_FEWEST_PRODUCTS, _MOST_WORK / work_of_product)
    if n <= _SPECTRAL_NODES:
        most_products = min(most_products, _SPECTRAL_WORK * n**3 / work_of_product)

    def correction(matrix: sparse.csr_array) -> Correction:
        check = _work_check(most_products, time_limit)
        return PairEquations(matrix, pair_rates, time_limit, check).correction

    return correction(walk), correction(sparse.csr_array(walk.T))


def _spectral_corrections(process: Process, time_limit: TimeLimit) -> tuple[Correction, Correction]:
    """Give the corrections by the walk's eigenvectors: for the meeting times, and for H."""
    seconds = _EIGENVECTOR_SECONDS[process.drift.is_reversible] * process.n**3
    if clock.now() + seconds > time_limit.deadline + 1:  # nothing can stop LAPACK once it has begun
        raise OutOfTime("The time limit would have run out")
    walk = walk_rates(process).toarray()
    # A rate from a node to itself changes nothing, and can make each row sum to 1.
    with_loops = walk + np.diag(1 - walk.sum(axis=1))
    check = _work_check(2 * _FEWEST_PRODUCTS + 1, time_limit)
    spectrum = Spectrum(with_loops, process.pi, process.drift.is_reversible, check)

    def correction(residual: np.ndarray, _: float, transposed: bool) -> np.ndarray:
        return packed(spectrum.solve(unpacked(residual, process.n), transposed))

    return partial(correction, transposed=False), partial(correction, transposed=True)


def _work_check(most_products: float, time_limit: TimeLimit) -> Callable[[], None]:
    """Make a function to call before each product. It raises once the time or the products have run out."""
    products = count(1)

    def check() -> None:
        check_time(time_limit)
        if next(products) > most_products:
            raise unconverged()

    return check


def unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The solver could not bound its error on this graph, where two walks can take very long to meet. "
        "The usual cause is an edge under about 1e-10 of the rest: make it stronger, or use a smaller graph."
    )


def packed(square: np.ndarray) -> np.ndarray:
    """Give the entries below the diagonal, row after row."""
    return square[np.tri(len(square), k=-1, dtype=bool)]


def unpacked(packed: np.ndarray, n: int) -> np.ndarray:
    """Give the symmetric matrix with these entries below its diagonal, and zeros on it."""
    square = np.zeros((n, n), packed.dtype)
    square[np.tri(n, k=-1, dtype=bool)] = packed
    return square + square.T
