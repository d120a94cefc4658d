"""G for every pair of nodes, by solving (T_a + T_b)·G[a,b] - (MᵀG + GM)[a,b] = starts[a,b] off the diagonal.

M has the rates of the walk, T their sums by row, and ``starts`` the rate at which walks start at each pair.

G is symmetric with a zero diagonal, so only the entries below the diagonal are kept, row after row.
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
from fixmax.fixation.krylov import MOST_CORRECTIONS, reduce_residual
from fixmax.fixation.means import Mean
from fixmax.fixation.process import Process
from fixmax.fixation.slope.spectral import Spectrum
from fixmax.fixation.sojourns import sojourn_times
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.compiled import kernel
from fixmax.runtime.time_limit import TimeLimit

# From a residual, and the share of it that may be left, to about the change in X that removes it.
Correction = Callable[[np.ndarray, float], np.ndarray]

_QUICK_NODES, _DIRECT_NODES = 30, 100  # eliminating the pairs takes a twentieth of a second, and a few seconds
_SPECTRAL_NODES = 2000  # the eigenvectors then take about a minute
_SPECTRAL_WORK = 30  # times n³; iteration gives way once it has cost about as much as the eigenvectors would
_ROUGH_RESIDUAL = 0.5  # of the meeting times, beside a right side of 1; twice those found are then above the true ones
_MOST_REDUCTION = 1e-4  # of a residual by one correction, in single precision
_FEWEST_PRODUCTS, _MOST_WORK = 500, 1e11  # a few hundred products with the matrix are usual; more may take a minute
_TILE = 64  # rows that are mirrored together, within the cache
_ROWS_FOR_THREADS = 400  # with fewer, starting the threads takes longer than a product


@dataclass(frozen=True)
class PairTimes:
    times: np.ndarray  # G, whole
    absolute_error: float  # of any sum of its entries over a cut
    relative_error: float = 0.0

    def cut(self, inside: np.ndarray) -> Mean:
        value = float(self.times[inside].sum(axis=0)[~inside].sum())
        return self._bounded(value, self.absolute_error * (inside.any() and not inside.all()))

    def slope(self, seeds: Seeds) -> Mean:
        if not isinstance(seeds, RandomSeeds):
            return self.cut(np.isin(np.arange(len(self.times)), seeds))
        most = 1 / len(self.times) if seeds.chances is None else seeds.chances.max()
        return self._bounded(
            float(np.average(self.times.sum(axis=1), weights=seeds.chances)), 2 * most * self.absolute_error
        )

    def total(self) -> Mean:
        return self._bounded(float(self.times.sum()), 2 * self.absolute_error)

    def _bounded(self, value: float, error: float) -> Mean:
        value = max(value, 0.0)
        error += self.relative_error * value
        return Mean(value, max(0.0, value - error), value + error)


def solve(process: Process, time_limit: TimeLimit) -> PairTimes:
    """By the first method that can bound its error. The cheapest on most graphs goes first."""
    walk, n, rivals = _rates(process), process.n, process.dual_rule.rivals(process.drift.jumps)
    ordered = rivals.T @ sparse.csr_array(walk.multiply(process.pi[:, None]))
    starts = _packed((ordered + ordered.T).toarray()) / 2
    with one_blas_thread(), np.errstate(all="ignore"):  # more BLAS threads would change the rounding
        if n <= _QUICK_NODES:
            return _by_elimination(walk, starts, TimeLimit())
        for corrections in [_iterated, _spectral][: 1 + (n <= _SPECTRAL_NODES)]:
            try:
                return _refined(walk, starts, *corrections(process, time_limit))
            except (ConvergenceError, np.linalg.LinAlgError):
                check_time(time_limit)
        if n > _DIRECT_NODES:
            raise _unconverged()
        return _by_elimination(walk, starts, time_limit)


def _rates(process: Process) -> sparse.csr_array:
    """On a clock by which the walk's mean rate is 1, which leaves G as it is."""
    return sparse.csr_array(process.drift.rates / (process.pi @ process.drift.leaving))


def _pair_rates(walk: sparse.csr_array) -> np.ndarray:
    """T_a + T_b."""
    leaving = walk @ np.ones(walk.shape[0])
    return _packed(leaving[:, None] + leaving)


def _by_elimination(walk: sparse.csr_array, starts: np.ndarray, time_limit: TimeLimit) -> PairTimes:
    """The chain of pairs, with no subtraction, so that weak edges cost no digits."""
    n, steps = walk.shape[0], walk.toarray()
    first, second = np.tril_indices(n, -1)
    number = _unpacked(np.arange(len(first)), n)
    rates = np.zeros((len(first),) * 2)
    for moving, staying in (first, second), (second, first):
        apart = np.arange(n) != staying[:, None]
        np.add.at(rates, (np.arange(len(first))[:, None], number[staying]), steps[moving] * apart)
    meetings = steps[first, second] + steps[second, first]
    times = starts @ sojourn_times(rates, meetings, lambda: check_time(time_limit))
    return PairTimes(_unpacked(times, n), 0.0, ELIMINATION_ERROR)


def _refined(walk: sparse.csr_array, starts: np.ndarray, backwards: Correction, forwards: Correction) -> PairTimes:
    """A residual at a pair moves any cut by at most itself times the time until that pair meets."""
    meeting_times, rounds, rates = np.zeros(len(starts)), MOST_CORRECTIONS, _pair_rates(walk)
    while not (largest := np.abs(residual := 1 - _product(walk, rates, meeting_times)).max()) <= _ROUGH_RESIDUAL:
        if (rounds := rounds - 1) < 0 or not np.isfinite(largest):
            raise _unconverged()
        meeting_times += backwards(residual, _ROUGH_RESIDUAL / largest / np.sqrt(walk.shape[0]))
    meeting_times /= 1 - largest
    times, goal = np.zeros(len(starts)), PRINTED_ERROR * (starts @ meeting_times) * (1 - largest)
    for _ in range(MOST_CORRECTIONS):
        residual = starts - _product(walk.T, rates, times)
        error = float((np.abs(residual) + ROUNDING / 2 * rates * np.abs(times)) @ meeting_times)
        if error <= goal:
            return PairTimes(_unpacked(times, walk.shape[0]), error)
        if not np.isfinite(error):
            break
        times += forwards(residual, goal / error / 2)
    raise _unconverged()


def _product(matrix: sparse.csr_array, pair_rates: np.ndarray, packed: np.ndarray) -> np.ndarray:
    """The left side of the equations, for M or Mᵀ. In double precision, since the error bound rests on it."""
    if not packed.any():
        return np.zeros(len(packed))
    moved = matrix @ _unpacked(packed, matrix.shape[0])
    return pair_rates * packed - _packed(moved) - _packed(moved.T)


def _iterated(process: Process, time_limit: TimeLimit) -> tuple[Correction, Correction]:
    walk = _rates(process)
    pair_rates = _pair_rates(walk).astype(np.float32)
    return _System(walk, pair_rates, time_limit).correction, _System(
        sparse.csr_array(walk.T), pair_rates, time_limit
    ).correction


def _spectral(process: Process, time_limit: TimeLimit) -> tuple[Correction, Correction]:
    network, products = process.network, count()

    def check() -> None:
        check_time(time_limit)
        if next(products) > 2 * _FEWEST_PRODUCTS:
            raise _unconverged()

    walk = _rates(process).toarray()
    spectrum = Spectrum(walk + np.diag(1 - walk.sum(axis=1)), process.pi, process.drift.is_reversible, check)

    def correction(transposed: bool) -> Correction:
        return lambda residual, _: _packed(spectrum.solve(_unpacked(residual, network.n), transposed))

    return correction(False), correction(True)


class _System:
    """``_product`` in single precision, which halves the traffic to memory. Each equation is divided by its rate."""

    def __init__(self, matrix: sparse.csr_array, pair_rates: np.ndarray, time_limit: TimeLimit) -> None:
        self.pair_rates, self.time_limit, self.n = pair_rates, time_limit, matrix.shape[0]
        self.arcs = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        self.shares, cost = matrix.data.astype(np.float32), self.n * (matrix.nnz + 10 * self.n) + 1e6
        self.products_left = max(_FEWEST_PRODUCTS, _MOST_WORK / cost)
        if self.n <= _SPECTRAL_NODES:
            self.products_left = min(self.products_left, _SPECTRAL_WORK * self.n**3 / cost)

    def correction(self, residual: np.ndarray, reduction: float) -> np.ndarray:
        work = np.zeros((2, self.n, self.n), np.float32)
        product = partial(self._quick_product, *work)
        return reduce_residual(product, residual.astype(np.float32) / self.pair_rates, max(reduction, _MOST_REDUCTION))

    def _quick_product(self, whole: np.ndarray, moved: np.ndarray, packed: np.ndarray) -> np.ndarray:
        check_time(self.time_limit)
        self.products_left -= 1
        if self.products_left < 0:
            raise _unconverged()
        packed, result = np.ascontiguousarray(packed, np.float32).ravel(), np.empty(len(packed), np.float32)
        parts = self.time_limit.threads if self.n > _ROWS_FOR_THREADS else 1
        for phase in range(3):

            def run(part: int, _: object = None, phase: int = phase) -> None:
                _phase(phase, part, parts, *self.arcs, self.shares, packed, whole, moved, result)

            if parts == 1:
                run(0)
            else:
                TimeLimit(parts).run(run, range(parts), "solving for the slope")
        result /= self.pair_rates
        return np.subtract(packed, result, out=result)


def _unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The solver could not bound the error of the slope on this graph, where two walks can take very long to meet."
    )


def _packed(square: np.ndarray) -> np.ndarray:
    return square[np.tri(len(square), k=-1, dtype=bool)]


def _unpacked(packed: np.ndarray, n: int) -> np.ndarray:
    square = np.zeros((n, n), packed.dtype)
    square[np.tri(n, k=-1, dtype=bool)] = packed
    return square + square.T


@kernel
def _phase(
    phase: int,
    part: int,
    parts: int,
    offsets: np.ndarray,
    nodes: np.ndarray,
    shares: np.ndarray,
    packed: np.ndarray,
    whole: np.ndarray,
    moved: np.ndarray,
    result: np.ndarray,
) -> None:
    """One thread's bands of rows, in one of three phases: unpack X, multiply by M, and pack MX + XMᵀ."""
    n = len(whole)
    for top in range(part * _TILE, n, parts * _TILE):
        bottom = min(n, top + _TILE)
        if phase == 1:
            for row in range(top, bottom):
                total = moved[row]
                total[:] = 0
                for arc in range(offsets[row], offsets[row + 1]):
                    share, other = shares[arc], whole[nodes[arc]]
                    for column in range(n):
                        total[column] += share * other[column]
            continue
        for left in range(0, bottom, _TILE):
            for row in range(top, bottom):
                first = np.uint64(row * (row - 1) // 2)
                for column in range(np.uint64(left), np.uint64(max(left, min(row, left + _TILE)))):
                    if phase == 0:
                        whole[row, column] = whole[column, row] = packed[first + column]
                    else:
                        result[first + column] = moved[row, column] + moved[column, row]
