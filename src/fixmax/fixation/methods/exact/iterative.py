"""The exact solution on up to 24 nodes, by iteration: without storing the matrix, and with a bound on its error.

The equations are x = Jx + b. J has the chances of the next configuration after one flip, and b has a *reward* for each
configuration. So x is the mean sum of the rewards along a run. The *residual* of a guess x is Jx + b - x. If t is the
mean number of flips to absorption, a residual of at most ε leaves an error of at most ε·t.

Each flip alters the *parity* of the number of mutants, so only the even configurations are solved for, and the odd ones
follow. Within a parity, a configuration is numbered by its bits less that of node 0, which the parity implies. A *pass*
is one product with J, on the configurations of one parity.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.exact import sweeps
from fixmax.fixation.methods.exact.limits import check_time, unconverged
from fixmax.fixation.methods.exact.subsets import membership, set_sizes, subset_sums
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.floats import ROUNDING, STRICT_ERROR, UNDERFLOW
from fixmax.fixation.shared.krylov import MOST_CORRECTIONS, reduce_residual
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.compiled import call, kernel
from fixmax.runtime.time_limit import TimeLimit

Used = Callable[[np.ndarray], Any]  # from a rough table to the indices of the entries that will be used

_EVEN = 0
_ODD = 1
_COLUMN_NODES = 10  # their bits make a row that stays in the fastest cache
_ROWS_FOR_THREADS = 128  # up to here, starting the threads takes longer than a pass
_OVERSHOOT = 0.2  # BiCGSTAB aims this far below the goal, since it watches the mean residual and we the largest


def every_entry(_: np.ndarray) -> slice:
    """Mark all entries of a table as used. The two absorbing ones are left out, since they are exact anyway."""
    return slice(1, -1)


class Fixation:
    """The table of fp, made more accurate only as far as it is asked to be. It gives up after so many ``passes``."""

    def __init__(self, process: Process, time_limit: TimeLimit, passes: int) -> None:
        self.system = _System(process, time_limit, passes)
        zeros = np.zeros(2**process.n)
        # A rough t is enough: with a residual of at most 1/2, twice it is above the true one.
        rough_flips, _ = self.system.solve(start=zeros, rewards=zeros + 1, goal=0.5)
        self.most_flips = 2 * rough_flips
        # These lead only to each other, so their values start at 0 and stay so. They have no error to bound.
        self.most_flips[process.lost_configurations()] = 0
        neutral_fp = subset_sums(process.pi)
        neutral_fp[-1] = 1
        self.fp = _Table(self.system, self.most_flips, start=neutral_fp, rewards=zeros, goal=STRICT_ERROR)

    def accurate_for(self, used: Used, error: float, time_limit: TimeLimit) -> tuple[np.ndarray, float]:
        """Give the table of fp, and a bound of at most ``error`` on the relative error of the used entries."""
        self.system.time_limit = time_limit
        values, bound = self.fp.accurate_for(used, error)
        return np.clip(values, 0, 1), bound

    def winning_steps(
        self, fp: np.ndarray, used: Used, error: float, time_limit: TimeLimit
    ) -> tuple[np.ndarray, float]:
        """Give the table of the mean steps, counting 0 for a run in which the mutants die out, and its error bound.

        A step counts with the chance of fixation from where it is taken, so the error of ``fp`` comes on top.
        """
        self.system.time_limit = time_limit
        rewards = self.system.waits() * fp
        goal = STRICT_ERROR * rewards.max() * self.most_flips.max()  # the last two factors bound every entry
        table = _Table(self.system, self.most_flips, np.zeros(len(fp)), rewards, goal)
        return table.accurate_for(used, error)


def steps(process: Process, time_limit: TimeLimit, passes: int) -> np.ndarray:
    """Give the table of the mean steps until one type holds every node."""
    system = _System(process, time_limit, passes)
    waits = system.waits()
    # Every wait is at least the shortest, so this residual leaves a relative error of at most STRICT_ERROR.
    values, _ = system.solve(np.zeros(len(waits)), waits, STRICT_ERROR * waits[1:-1].min())
    return values


class _Table:
    """The solution of x = Jx + rewards: first to an absolute error of ``goal``, and on demand to a relative one.

    ``most_flips`` is an upper bound on t, so the residual times it bounds each entry's error.
    """

    def __init__(
        self, system: "_System", most_flips: np.ndarray, start: np.ndarray, rewards: np.ndarray, goal: float
    ) -> None:
        self.system = system
        self.most_flips = most_flips
        self.rewards = rewards
        # No residual below a few roundings is worth asking for, and rounding grows with the values.
        largest_value = max(1.0, rewards.max() * most_flips.max())
        self.least_residual = 4 * ROUNDING * largest_value
        self.values, self.residual = system.solve(start, rewards, max(goal / most_flips.max(), self.least_residual))
        self.squeezed_to = np.inf  # the relative error of every entry, once sweeps have pinned them all down

    def accurate_for(self, used: Used, error: float) -> tuple[np.ndarray, float]:
        """Give the values, and a bound of at most ``error`` on the relative error of the used entries."""
        if self.squeezed_to <= error:
            return self.values, self.squeezed_to
        entries = used(self.values)
        flips = self.most_flips[entries]
        with np.errstate(all="ignore"):  # the two absorbing entries are exact, and have no flips
            values_per_flip = np.where(flips > 0, self.values[entries] / flips, np.inf)
        allowed_residual = error * values_per_flip.min()
        # Iterate further, if that is needed and rounding leaves room for it.
        if self.least_residual < allowed_residual < self.residual:
            self.values, self.residual = self.system.solve(self.values, self.rewards, allowed_residual)
            self.squeezed_to = np.inf
        if self.residual <= allowed_residual:
            return self.values, error * self.residual / allowed_residual
        # Some used value is too small for any residual to vouch for it. Close in on it from both sides.
        margin = self.residual * self.most_flips
        low = np.maximum(self.values - margin, 0)
        high = self.values + margin
        self.values = self.system.squeeze(self.rewards, low, high, error)
        self.squeezed_to = error
        return self.values, self.squeezed_to


class _WeightsByParity(NamedTuple):
    """The tables of ``sweeps.SplitWeights``, with the columns of each parity apart.

    The column tables are indexed by the parity of the column nodes' mutants, by the node, and by the column.
    """

    column_mutant: np.ndarray
    column_resident: np.ndarray
    column_is_mutant: np.ndarray  # whether a column node is itself a mutant
    row_mutant: np.ndarray
    row_resident: np.ndarray
    parities: np.ndarray  # of the number of bits in each index
    flip_rate: Any


class _System:
    """The equations x = Jx + rewards of one process, for any rewards, with a count of the passes that are left."""

    def __init__(self, process: Process, time_limit: TimeLimit, passes: int) -> None:
        n = process.n
        self.process = process
        self.time_limit = time_limit
        self.passes_left = passes
        half = 2 ** (n - 1)
        parities = set_sizes(n - 1) & 1
        # For each parity: the index in a whole table of each of its configurations, and which of them are absorbing.
        self.states = [2 * np.arange(half) + (parities ^ parity) for parity in (_EVEN, _ODD)]
        self.absorbing = [[0, -1], []] if n % 2 == 0 else [[0], [-1]]
        self.total_rates = np.zeros(half)  # of all flips from each configuration, as a by-product of the last pass

        column_nodes = min(_COLUMN_NODES, n)
        width = 2 ** (column_nodes - 1)
        split = sweeps.SplitWeights.of(process, column_nodes)

        def by_parity(table: np.ndarray) -> np.ndarray:
            return np.ascontiguousarray([table[:, states[:width]] for states in self.states])

        self.weights = _WeightsByParity(
            column_mutant=by_parity(split.column_mutant),
            column_resident=by_parity(split.column_resident),
            column_is_mutant=by_parity(membership(column_nodes).T),
            row_mutant=split.row_mutant,
            row_resident=split.row_resident,
            parities=parities,
            flip_rate=split.flip_rate,
        )

    def waits(self) -> np.ndarray:
        """Give the table of the mean steps until the next flip, with 0 for the absorbing configurations."""
        flip_rates = np.empty(2**self.process.n)
        for parity, states in enumerate(self.states):
            self.average(parity, np.zeros(len(states)))  # only for the total rates
            flip_rates[states] = self.total_rates
        waits = self.process.total_step_rates()[1:-1] / np.maximum(flip_rates[1:-1], UNDERFLOW)
        return np.r_[0, waits, 0]

    def average(self, parity: int, others: np.ndarray) -> np.ndarray:
        """Make one pass: give Jx on this parity, from x on the other. It is 0 for the absorbing configurations."""
        self._spend(1)
        result = np.empty(len(others))
        rows = self.weights.row_mutant.shape[1]
        parts = self.time_limit.threads if rows > _ROWS_FOR_THREADS else 1
        cuts = np.linspace(0, rows, parts + 1).astype(int).tolist()

        def average_part(part: int, _: object = None) -> None:
            _average_rows(self.weights, parity, others, cuts[part], cuts[part + 1], result, self.total_rates)

        if parts == 1:
            average_part(0)
        else:
            TimeLimit(parts).run(average_part, range(parts), "exact solution")  # no deadline: a pass must be whole
        result[self.absorbing[parity]] = 0
        return result

    def solve(self, start: np.ndarray, rewards: np.ndarray, goal: float) -> tuple[np.ndarray, float]:
        """Improve ``start`` until no residual is above the goal. Give the solution, and its largest residual.

        The absorbing configurations keep their values from ``start``.
        """
        # One BLAS thread: more would change the rounding, and compete with ours.
        # BiCGSTAB may overflow on a hard graph, and the residual then shows it.
        with one_blas_thread(), np.errstate(all="ignore"):
            return self._solve(start, rewards, goal)

    def _solve(self, start: np.ndarray, rewards: np.ndarray, goal: float) -> tuple[np.ndarray, float]:
        even_states, odd_states = self.states
        # The whole right side is built twice and not kept, since on 24 nodes it takes 128 MB.
        even_rewards, odd_rewards = (np.r_[start[0], rewards[1:-1], start[-1]][states] for states in self.states)
        even = start[even_states]

        def left_side(x: np.ndarray) -> np.ndarray:
            """Give x - JJx, which is the left side of the equations once the odd configurations are put in."""
            return x - self.average(_EVEN, self.average(_ODD, np.ravel(x)))

        for _ in range(MOST_CORRECTIONS):
            odd = odd_rewards + self.average(_ODD, even)
            residual = even_rewards + self.average(_EVEN, odd) - even
            largest = np.abs(residual).max() + ROUNDING * np.abs(even).max()
            if largest <= goal:
                values = np.empty(len(start))
                values[even_states] = even
                values[odd_states] = odd
                return values, largest
            if not 0 < np.square(residual).sum() < np.inf:  # only rounding is left, or the values have overflowed
                break
            even = even + reduce_residual(left_side, residual, _OVERSHOOT * goal / largest)
        raise unconverged()

    def squeeze(self, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, error: float) -> np.ndarray:
        """Tighten the two bounds until even tiny values have at most this relative error, and give their middle."""
        weights = sweeps.SplitWeights.of(self.process)
        while not np.all(high <= (1 + error) * low + UNDERFLOW):
            self._spend(self.process.n // 2)  # about the passes that a sweep costs
            sweeps.sweep(weights, rewards, low, high, self.time_limit)
        return (low + high) / 2

    def _spend(self, passes: int) -> None:
        """Count so many passes as used. Raise if the time or the passes have run out."""
        check_time(self.time_limit)
        self.passes_left -= passes
        if self.passes_left < 0:
            raise unconverged()


@kernel
def _average_rows(
    weights: _WeightsByParity,
    parity: int,
    others: np.ndarray,
    first_row: int,
    end_row: int,
    result: np.ndarray,
    total_rates: np.ndarray,
) -> None:
    """Fill in these rows of ``result`` with the mean of ``others`` after one flip, and of ``total_rates`` too."""
    _, n, width = weights.column_mutant.shape
    shuffled = np.empty(width)
    for row in range(first_row, end_row):
        start = row * width
        column_parity = parity ^ weights.parities[row]
        sums = result[start : start + width]
        totals = total_rates[start : start + width]
        sums[:] = 0
        totals[:] = 0
        for node in range(n):
            # Line up the values that follow this node's flip. A row node leads to another row, and a column node to
            # another column of this one. Node 0 has no bit, and leads to the same place in the other parity.
            bit = 1 << node >> 1
            after_flip = others[start ^ bit if bit >= width else start :]
            if 0 < bit < width:
                for column in range(width):
                    shuffled[column] = after_flip[np.uint64(column ^ bit)]
                after_flip = shuffled
            column_mutant = weights.column_mutant[column_parity, node]
            column_resident = weights.column_resident[column_parity, node]
            row_mutant = weights.row_mutant[node, row]
            row_resident = weights.row_resident[node, row]
            is_column_node = bit < width
            is_mutant_in_row = start & bit != 0
            is_mutant_in_column = weights.column_is_mutant[column_parity, node if is_column_node else 0]
            # One loop without jumps serves both kinds of node, so that it compiles to vector instructions.
            for column in range(width):
                mutant = column_mutant[column] + row_mutant
                resident = column_resident[column] + row_resident
                is_mutant = (is_mutant_in_column[column] & is_column_node) | is_mutant_in_row
                alike = mutant if is_mutant else resident
                unlike = resident if is_mutant else mutant
                rate = call(weights.flip_rate, alike, unlike)
                sums[column] += rate * after_flip[column]
                totals[column] += rate
        for column in range(width):
            sums[column] /= totals[column]
