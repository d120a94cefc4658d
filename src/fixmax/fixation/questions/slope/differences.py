"""For how long two nodes differ in type, with no bias. Weak selection can act only during that time.

M[a,b] is the expected time for which a is a mutant and b is not. Trace both back, and M solves the equations of two
coalescing walks, in ``pairs.py``. Their right side is the chance that a is a seed and b is not.

A few pairs are solved as they are. For more, M is split into a symmetric part and a part with only n unknowns:

    M[a,b] = (η[a,b] + z[a] - z[b]) / 2.

η is the time for which a and b differ. z[a] is the time for which a is a mutant, up to a term that all nodes share.

An answer is made of a few sums of M's entries, its *readings*. A residual moves M[a,b] by at most its largest share of
a pair's rate, times the jumps until a and b meet. So those jumps, read in the same way, bound the readings' errors.
"""

import warnings
from abc import ABC, abstractmethod
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from fixmax.errors import ConvergenceError, InputError
from fixmax.fixation.choice.methods import SLOPE_LIMIT
from fixmax.fixation.methods.exact.limits import OutOfTime
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.questions.slope import pairs
from fixmax.fixation.questions.slope.pairs import Correction
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, PRINTED_ERROR, ROUNDING
from fixmax.fixation.shared.krylov import MOST_CORRECTIONS
from fixmax.matrices import row_sums
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_QUICK_STATES = 435  # eliminating so many takes a twentieth of a second
_DIRECT_STATES = 5000  # and so many a few seconds
_ROUGHEST = 100  # times the printed error, of the largest reading: where rounding allows no better, this must do
_AIM_BELOW = 4  # times under the residual that is needed, so that one more correction is seldom called for


class Reader(ABC):
    """Makes the readings from M. They must be linear in it."""

    @abstractmethod
    def values(self, times: np.ndarray) -> np.ndarray:
        """Give the readings of this M."""

    @abstractmethod
    def errors(self, bounds: np.ndarray) -> np.ndarray:
        """Bound each reading's error, if no entry of M is off by more than its entry here."""

    @abstractmethod
    def shortfall(self, values: np.ndarray, errors: np.ndarray) -> float:
        """Give the factor by which the errors are too large for the digits that are printed."""


class Readings(NamedTuple):
    """Some sums of M's entries, and bounds on their errors."""

    values: np.ndarray
    errors: np.ndarray


def prepared(process: Process, question: str, time_limit: TimeLimit) -> Process:
    """Give the process on single nodes, with its π. ``question`` starts the refusal of a graph that is too large."""
    if process.n > SLOPE_LIMIT:
        raise InputError(
            f"{question} solves an equation for each pair of nodes, and takes up to {SLOPE_LIMIT:,} nodes. "
            f"This graph has {process.n:,}. Use a smaller one, or a part of it."
        )
    process = process.on_individuals()
    if not process.drift.solved_within(time_limit):
        raise ConvergenceError(f"{time_limit.ended()} before π of this large directed graph was found.")
    return process


def read(process: Process, seeds: Seeds, reader: Reader, time_limit: TimeLimit) -> Readings:
    """Solve for M on the clock of ``pairs.walk_rates``, and give its readings. Random seeds must be one mutant."""
    try:
        return _solve(process, seeds, reader, time_limit)
    except OutOfTime as error:  # its own advice is to sample, which is not possible here
        raise ConvergenceError(f"{error.reason} before the solver was done: allow more time.") from None


def _solve(process: Process, seeds: Seeds, reader: Reader, time_limit: TimeLimit) -> Readings:
    """Try the methods in turn. The cheapest on most graphs goes first."""
    n = process.n
    walk = pairs.walk_rates(process)
    start = _Start.of(seeds, n)
    states = n * (n - 1) // (2 if start.is_uniform else 1)
    with one_blas_thread(), np.errstate(all="ignore"):  # more BLAS threads would change the rounding
        if states <= _QUICK_STATES:
            return _by_elimination(walk, start, reader, TimeLimit())
        if not isinstance(seeds, RandomSeeds) and len(seeds) in (0, n):
            nothing = reader.values(np.zeros((n, n)))
            return Readings(nothing, nothing)
        solve = partial(_by_corrections, walk, start, _mutant_times(walk, start), reader, time_limit)
        found = pairs.by_first_that_converges(process, solve, time_limit)
        if found is not None:
            return found
        if states > _DIRECT_STATES:
            raise pairs.unconverged()
        return _by_elimination(walk, start, reader, time_limit)


class _Start(NamedTuple):
    """Where the mutants are at time 0."""

    chances: np.ndarray  # that each node is one
    is_one_mutant: bool  # then no two nodes are so together; otherwise the chances are 0 and 1

    @classmethod
    def of(cls, seeds: Seeds, n: int) -> "_Start":
        if not isinstance(seeds, RandomSeeds):
            return cls(np.isin(np.arange(n), seeds).astype(float), is_one_mutant=False)
        return cls(np.full(n, 1 / n) if seeds.chances is None else seeds.chances, is_one_mutant=True)

    @property
    def is_uniform(self) -> bool:
        return bool(np.ptp(self.chances) == 0)

    def only_the_first(self) -> np.ndarray:
        """Give, for each pair, the chance that its first node is a mutant and its second is not."""
        second_is_not = np.ones(len(self.chances)) if self.is_one_mutant else 1 - self.chances
        return np.outer(self.chances, second_is_not)


def _by_elimination(walk: sparse.csr_array, start: _Start, reader: Reader, time_limit: TimeLimit) -> Readings:
    """Solve for M itself with no subtraction, so that each entry is right in relative terms."""
    n = walk.shape[0]
    states = pairs.unordered_states(n) if start.is_uniform else pairs.ordered_states(n)
    by_state = pairs.sojourns(walk, states, time_limit) @ start.only_the_first()[pairs.nodes_of(states)]
    times = by_state[states]
    np.fill_diagonal(times, 0)
    if not np.isfinite(times).all():
        raise pairs.unconverged()
    return Readings(reader.values(times), reader.errors(ELIMINATION_ERROR * times))


class _MutantTimes(NamedTuple):
    """z, and its largest residual as a share of the node's rate."""

    times: np.ndarray
    residual: float


def _mutant_times(walk: sparse.csr_array, start: _Start) -> _MutantTimes:
    """Solve T[a]·z[a] - (Az)[a] = chances[a] - c, where the constant c is one more unknown, and z[0] = 0."""
    n = walk.shape[0]
    if start.is_uniform:
        return _MutantTimes(np.zeros(n), 0.0)
    leaving = row_sums(walk)
    matrix = -walk.toarray(order="F")
    matrix[np.diag_indices(n)] += leaving
    matrix[:, 0] = 1  # c takes the place of z[0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", linalg.LinAlgWarning)  # the residual shows how far to trust it
        factors = linalg.lu_factor(matrix, overwrite_a=True, check_finite=False)
    times = np.zeros(n)
    constant = 0.0
    residual = start.chances
    for _ in range(2):  # the second pass removes what rounding left
        change = linalg.lu_solve(factors, residual, check_finite=False)
        constant += change[0]
        times[1:] += change[1:]
        residual = start.chances - constant - (leaving * times - walk @ times)
    return _MutantTimes(times, float(np.max(np.abs(residual) / leaving) + ROUNDING * np.abs(times).max()))


def _by_corrections(
    walk: sparse.csr_array,
    start: _Start,
    z: _MutantTimes,
    reader: Reader,
    time_limit: TimeLimit,
    correct: Correction,
    _: Correction,
) -> Readings:
    """Correct a guess at η until the readings have the digits that are printed, or rounding allows no more."""
    n = walk.shape[0]
    pair_rates = pairs.rates_of_leaving(walk)
    jumps, _slack = pairs.meeting_time_bounds(walk, pair_rates, correct, time_limit, in_jumps=True)
    errors_for_a_residual = reader.errors(pairs.unpacked(jumps, n)) / 2
    del jumps  # each of these arrays takes 100 MB on the largest graphs
    right_side = _packed_both_ways(start.only_the_first())
    differing_times = np.zeros(len(right_side))

    def readings(residual: float) -> Readings:
        times = pairs.unpacked(differing_times, n)
        times += z.times[:, None]
        times -= z.times
        times /= 2
        np.fill_diagonal(times, 0)
        return Readings(reader.values(times), errors_for_a_residual * (residual + z.residual))

    needed = PRINTED_ERROR * right_side.sum() / pair_rates.sum()  # a first guess, until there are readings
    for corrections_left in reversed(range(MOST_CORRECTIONS)):
        residual = right_side - pairs.left_side(walk, pair_rates, differing_times, time_limit)
        rounding = ROUNDING * np.abs(differing_times).max()
        largest = float(np.max(np.abs(residual) / pair_rates))
        if not np.isfinite(largest):
            break
        can_gain = corrections_left and largest > rounding + z.residual
        if largest <= needed or not can_gain:
            found = readings(largest + rounding)
            shortfall = reader.shortfall(*found)
            if shortfall <= 1:
                return found
            if not can_gain:
                if found.errors.max() <= _ROUGHEST * PRINTED_ERROR * np.abs(found.values).max():
                    return found
                break
            needed = largest / shortfall
        differing_times += correct(residual, needed / largest / _AIM_BELOW)
    raise pairs.unconverged()


def _packed_both_ways(square: np.ndarray) -> np.ndarray:
    return pairs.packed(square) + pairs.packed(square.T)
