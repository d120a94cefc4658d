"""Gauss-Seidel sweeps on a lower and an upper bound. They only add, so they pin down even tiny values.

The configurations are cut into rows that differ only in the first few nodes. Within a row each must wait for the one
before it, but all that comes from other rows can be summed for the whole row at once, which is several times faster.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.exact.limits import check_time
from fixmax.fixation.exact.subsets import subset_sums
from fixmax.fixation.process import Process
from fixmax.runtime.budget import Budget
from fixmax.runtime.compiled import kernel

_ROW_NODES = 7  # with fewer, a row is too short for vector instructions; with more, too much has to wait
_ROWS_BETWEEN_CHECKS = 4096  # of the clock; some hundredths of a second


class Shares(NamedTuple):
    """Each node's fitness-weighted share of mutant and of resident neighbours: a part by column, and one by row."""

    column_mutant: np.ndarray
    column_resident: np.ndarray
    row_mutant: np.ndarray
    row_resident: np.ndarray

    @classmethod
    def of(cls, process: Process) -> "Shares":
        walk, r = process.network.transition.toarray(), process.r
        columns, rows = subset_sums(walk[:, :_ROW_NODES]), subset_sums(walk[:, _ROW_NODES:])
        return cls(*map(np.ascontiguousarray, (r * columns, columns[:, ::-1], r * rows, rows[:, ::-1])))


def sweep(shares: Shares, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, budget: Budget) -> None:
    """Up the configurations and down again, setting each to its reward plus the mean after its next change."""
    upwards = np.arange(shares.row_mutant.shape[1])
    for rows, rising in (upwards, True), (upwards[::-1].copy(), False):
        for start in range(0, len(rows), _ROWS_BETWEEN_CHECKS):
            check_time(budget)
            _sweep_rows(shares, rewards, low, high, rows[start : start + _ROWS_BETWEEN_CHECKS], rising)


@kernel
def _sweep_rows(
    shares: Shares, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, rows: np.ndarray, rising: bool
) -> None:
    n, width = shares.column_mutant.shape
    row_nodes = min(n, _ROW_NODES)
    flips, totals, below, above = np.empty((n, width)), np.empty(width), np.empty(width), np.empty(width)
    for row in rows:
        start = row * width
        for column in range(width):
            totals[column] = below[column] = above[column] = 0.0
        for node in range(n):
            mutants, residents, chances = shares.column_mutant[node], shares.column_resident[node], flips[node]
            row_mutant, row_resident = shares.row_mutant[node, row], shares.row_resident[node, row]
            for column in range(width):
                mutant, resident = mutants[column] + row_mutant, residents[column] + row_resident
                chances[column] = (resident if (start + column) >> node & 1 else mutant) / (mutant + resident)
                totals[column] += chances[column]
            if node >= row_nodes:
                other_low, other_high = low[start ^ (1 << node) :], high[start ^ (1 << node) :]
                for column in range(width):
                    below[column] += chances[column] * other_low[column]
                    above[column] += chances[column] * other_high[column]
        for visit in range(width):
            column = visit if rising else width - 1 - visit
            state = start + column
            if state == 0 or state == len(low) - 1:
                continue
            lower, upper = below[column], above[column]
            for node in range(row_nodes - 1, -1, -1):  # node 0 last: it leads to the value that was only just set
                other, chance = np.uint64(state ^ (1 << node)), flips[node, np.uint64(column)]
                lower += chance * low[other]
                upper += chance * high[other]
            low[state], high[state] = rewards[state] + lower / totals[column], rewards[state] + upper / totals[column]
