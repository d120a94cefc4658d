"""The slope, by solving for the *pair times* H of two coalescing walks. See "The slope" in docs/method.md.

H[a,b] is the mean time for which one walk is at a and the other at b, before they meet. For a ≠ b, what flows out of
a pair equals what flows in:

    (T[a] + T[b])·H[a,b] - (AᵀH + HA)[a,b] = starts[a,b].

A has the rates of the walk, T their sums by row, and ``starts`` the rate at which walks start at each pair. The same
equations with Aᵀ for A, and 1 for ``starts``, give each pair's mean *meeting time*, which bounds the error of H.

H is symmetric with a zero diagonal, so it is mostly kept *packed*: only the entries below the diagonal, row after row.
A *residual* is the right side less the left, for a guess. ``iterative`` and ``spectral`` supply rough corrections to
a guess, and this file repeats them until it can bound the error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np
from scipy import sparse

from fixmax.errors import ConvergenceError
from fixmax.fixation.exact.limits import check_time
from fixmax.fixation.floats import ELIMINATION_ERROR, PRINTED_ERROR, ROUNDING
from fixmax.fixation.krylov import MOST_CORRECTIONS
from fixmax.fixation.means import Mean
from fixmax.fixation.process import Process
from fixmax.fixation.slope.iterative import PairEquations
from fixmax.fixation.slope.spectral import Spectrum
from fixmax.fixation.sojourns import sojourn_times
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

# From a packed residual, and the share of it that may be left, to about the change in the guess that removes it.
Correction = Callable[[np.ndarray, float], np.ndarray]

_QUICK_NODES = 30  # eliminating the pairs then takes a twentieth of a second
_DIRECT_NODES = 100  # and here a few seconds
_SPECTRAL_NODES = 2000  # the eigenvectors then take about a minute
_SPECTRAL_WORK = 30  # times n³; iteration gives way once it has cost about as much as the eigenvectors would
_ROUGH_RESIDUAL = 0.5  # of the meeting times, beside a right side of 1; twice those found are then above the true ones
_FEWEST_PRODUCTS = 500  # with the matrix, that are always allowed; a few hundred are usual
_MOST_WORK = 1e11  # in further products: about a minute


@dataclass(frozen=True)
class PairTimes:
    """The matrix H, with bounds on its error. A *cut* is all pairs with one node inside a set and one outside."""

    times: np.ndarray  # H, not packed
    absolute_error: float  # of any sum of its entries over a cut
    relative_error: float = 0.0

    def cut(self, inside: np.ndarray) -> Mean:
        """Give the sum of H over a cut. ``inside`` is true for the nodes of the set."""
        value = float(self.times[inside].sum(axis=0)[~inside].sum())
        has_pairs = inside.any() and not inside.all()
        return self._with_bounds(value, self.absolute_error if has_pairs else 0.0)

    def slope(self, seeds: Seeds) -> Mean:
        """Give the slope of fp for these seeds. Random seeds must be one mutant."""
        n = len(self.times)
        if not isinstance(seeds, RandomSeeds):
            return self.cut(np.isin(np.arange(n), seeds))
        value = float(np.average(self.times.sum(axis=1), weights=seeds.chances))
        largest_chance = 1 / n if seeds.chances is None else seeds.chances.max()
        return self._with_bounds(value, 2 * largest_chance * self.absolute_error)

    def total(self) -> Mean:
        """Give the sum of H over all pairs, in both orders."""
        return self._with_bounds(float(self.times.sum()), 2 * self.absolute_error)

    def _with_bounds(self, value: float, error: float) -> Mean:
        value = max(value, 0.0)
        error += self.relative_error * value
        return Mean(value, max(0.0, value - error), value + error)


def solve(process: Process, time_limit: TimeLimit) -> PairTimes:
    """Find H by the first method that can bound its error. The cheapest on most graphs goes first."""
    n = process.n
    walk = _walk_rates(process)
    # The walks start at a node's rival and at its parent. Each of the two orders counts half.
    rivals = process.dual_rule.rivals(process.drift.jumps)
    ordered_starts = rivals.T @ sparse.csr_array(walk.multiply(process.pi[:, None]))
    starts = _packed((ordered_starts + ordered_starts.T).toarray()) / 2
    with one_blas_thread(), np.errstate(all="ignore"):  # more BLAS threads would change the rounding
        if n <= _QUICK_NODES:
            return _by_elimination(walk, starts, TimeLimit())
        methods = [_iterative_corrections]
        if n <= _SPECTRAL_NODES:
            methods.append(_spectral_corrections)
        for corrections in methods:
            try:
                return _by_corrections(walk, starts, *corrections(process, time_limit))
            except (ConvergenceError, np.linalg.LinAlgError):
                check_time(time_limit)  # go on to the next method, unless it was the time that ran out
        if n > _DIRECT_NODES:
            raise _unconverged()
        return _by_elimination(walk, starts, time_limit)


def _walk_rates(process: Process) -> sparse.csr_array:
    """Give A, on a clock by which the walk's mean rate is 1. That leaves H as it is."""
    return sparse.csr_array(process.drift.rates / (process.pi @ process.drift.leaving))


def _pair_rates(walk: sparse.csr_array) -> np.ndarray:
    """Give the rate T[a] + T[b] at which each pair is left, packed."""
    leaving = walk @ np.ones(walk.shape[0])
    return _packed(leaving[:, None] + leaving)


def _by_elimination(walk: sparse.csr_array, starts: np.ndarray, time_limit: TimeLimit) -> PairTimes:
    """Solve the Markov chain of pairs with no subtraction, so that weak edges cost no digits."""
    n = walk.shape[0]
    node_rates = walk.toarray()
    first, second = np.tril_indices(n, -1)  # the two nodes of each pair
    pairs = np.arange(len(first))
    pair_of = _unpacked(pairs, n)  # from two nodes to their pair
    rates = np.zeros((len(pairs), len(pairs)))
    for moving, staying in (first, second), (second, first):
        stays_apart = np.arange(n) != staying[:, None]
        np.add.at(rates, (pairs[:, None], pair_of[staying]), node_rates[moving] * stays_apart)
    meeting_rates = node_rates[first, second] + node_rates[second, first]
    times = starts @ sojourn_times(rates, meeting_rates, lambda: check_time(time_limit))
    return PairTimes(_unpacked(times, n), 0.0, ELIMINATION_ERROR)


def _by_corrections(
    walk: sparse.csr_array, starts: np.ndarray, correct_meeting_times: Correction, correct_pair_times: Correction
) -> PairTimes:
    """Correct a guess at H until its error is provably small.

    A residual at a pair moves the sum over any cut by at most itself times the time until that pair meets.
    """
    pair_rates = _pair_rates(walk)
    meeting_times, slack = _meeting_time_bounds(walk, pair_rates, correct_meeting_times)
    # The starts times the meeting times are the sum of H. The last factor takes the margin off again.
    goal = PRINTED_ERROR * (starts @ meeting_times) * (1 - slack)
    times = np.zeros(len(starts))
    for _ in range(MOST_CORRECTIONS):
        residual = starts - _left_side(walk.T, pair_rates, times)
        # The residual is itself rounded, and the second term allows for that.
        error = float((np.abs(residual) + ROUNDING / 2 * pair_rates * np.abs(times)) @ meeting_times)
        if error <= goal:
            return PairTimes(_unpacked(times, walk.shape[0]), error)
        if not np.isfinite(error):
            break
        times += correct_pair_times(residual, goal / error / 2)
    raise _unconverged()


def _meeting_time_bounds(
    walk: sparse.csr_array, pair_rates: np.ndarray, correct: Correction
) -> tuple[np.ndarray, float]:
    """Give an upper bound on each pair's meeting time, and the largest residual, for which the bound has a margin."""
    meeting_times = np.zeros(len(pair_rates))
    corrections_left = MOST_CORRECTIONS
    while True:
        residual = 1 - _left_side(walk, pair_rates, meeting_times)
        largest = np.abs(residual).max()
        if largest <= _ROUGH_RESIDUAL:
            meeting_times /= 1 - largest
            return meeting_times, largest
        if not corrections_left or not np.isfinite(largest):
            raise _unconverged()
        corrections_left -= 1
        meeting_times += correct(residual, _ROUGH_RESIDUAL / largest / np.sqrt(walk.shape[0]))


def _left_side(matrix: sparse.csr_array, pair_rates: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """Give the left side of the equations for a packed guess: ``matrix`` is Aᵀ for H, and A for the meeting times.

    This is in double precision, since the error bound rests on it.
    """
    if not guess.any():
        return np.zeros(len(guess))
    moved = matrix @ _unpacked(guess, matrix.shape[0])
    return pair_rates * guess - _packed(moved) - _packed(moved.T)


def _iterative_corrections(process: Process, time_limit: TimeLimit) -> tuple[Correction, Correction]:
    """Give the corrections by BiCGSTAB: for the meeting times, and for H."""
    n = process.n
    walk = _walk_rates(process)
    pair_rates = _pair_rates(walk).astype(np.float32)
    work_of_product = n * (walk.nnz + 10 * n) + 1e6
    most_products = max(_FEWEST_PRODUCTS, _MOST_WORK / work_of_product)
    if n <= _SPECTRAL_NODES:
        most_products = min(most_products, _SPECTRAL_WORK * n**3 / work_of_product)

    def correction(matrix: sparse.csr_array) -> Correction:
        check = _work_check(most_products, time_limit)
        return PairEquations(matrix, pair_rates, time_limit.threads, check).correction

    return correction(walk), correction(sparse.csr_array(walk.T))


def _spectral_corrections(process: Process, time_limit: TimeLimit) -> tuple[Correction, Correction]:
    """Give the corrections by the walk's eigenvectors: for the meeting times, and for H."""
    walk = _walk_rates(process).toarray()
    # A rate from a node to itself changes nothing, and can make each row sum to 1.
    with_loops = walk + np.diag(1 - walk.sum(axis=1))
    check = _work_check(2 * _FEWEST_PRODUCTS + 1, time_limit)
    spectrum = Spectrum(with_loops, process.pi, process.drift.is_reversible, check)

    def correction(residual: np.ndarray, _: float, transposed: bool) -> np.ndarray:
        return _packed(spectrum.solve(_unpacked(residual, process.n), transposed))

    return partial(correction, transposed=False), partial(correction, transposed=True)


def _work_check(most_products: float, time_limit: TimeLimit) -> Callable[[], None]:
    """Make a function to call before each product. It raises once the time or the products have run out."""
    products = count(1)

    def check() -> None:
        check_time(time_limit)
        if next(products) > most_products:
            raise _unconverged()

    return check


def _unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The solver could not bound the error of the slope on this graph, where two walks can take very long to meet."
    )


def _packed(square: np.ndarray) -> np.ndarray:
    """Give the entries below the diagonal, row after row."""
    return square[np.tri(len(square), k=-1, dtype=bool)]


def _unpacked(packed: np.ndarray, n: int) -> np.ndarray:
    """Give the symmetric matrix with these entries below its diagonal, and zeros on it."""
    square = np.zeros((n, n), packed.dtype)
    square[np.tri(n, k=-1, dtype=bool)] = packed
    return square + square.T
