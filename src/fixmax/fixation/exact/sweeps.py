"""Gauss-Seidel sweeps on a lower and an upper bound. They only add, so they pin down even tiny values.

The configurations are cut into rows that differ only in the first few nodes. Within a row each must wait for the one
before it, but all that comes from other rows can be summed for the whole row at once, which is several times faster.
"""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.exact.limits import check_time
from fixmax.fixation.exact.subsets import subset_sums
from fixmax.fixation.process import Process
from fixmax.runtime.compiled import as_argument, call, kernel
from fixmax.runtime.time_limit import TimeLimit

_ROW_NODES = 7  # with fewer, a row is too short for vector instructions; with more, too much has to wait
_ROWS_BETWEEN_CHECKS = 4096  # of the clock; some hundredths of a second


class SplitWeights(NamedTuple):
    """The weights of each node's mutant and resident parents: a part by column, and one by row."""

    column_mutant: np.ndarray
    column_resident: np.ndarray
    row_mutant: np.ndarray
    row_resident: np.ndarray
    flip_rate: Any

    @classmethod
    def of(cls, process: Process, row_nodes: int = _ROW_NODES) -> "SplitWeights":
        mutant, resident = (each.toarray() for each in process.weights)
        parts = slice(row_nodes), slice(row_nodes, None)
        sums = [
            each for part in parts for each in (subset_sums(mutant[:, part]), subset_sums(resident[:, part])[:, ::-1])
        ]
        return cls._make([*map(np.ascontiguousarray, sums), as_argument(process.rule.flip_rate)])


def sweep(weights: SplitWeights, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, time_limit: TimeLimit) -> None:
    """Up the configurations and down again, setting each to its reward plus the mean after its next change."""
    upwards = np.arange(weights.row_mutant.shape[1])
    for rows, rising in (upwards, True), (upwards[::-1].copy(), False):
        for start in range(0, len(rows), _ROWS_BETWEEN_CHECKS):
            check_time(time_limit)
            _sweep_rows(weights, rewards, low, high, rows[start : start + _ROWS_BETWEEN_CHECKS], rising)


@kernel
def _sweep_rows(
    weights: SplitWeights, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, rows: np.ndarray, rising: bool
) -> None:
    n, width = weights.column_mutant.shape
    row_nodes = min(n, _ROW_NODES)
    flips, totals, below, above = np.empty((n, width)), np.empty(width), np.empty(width), np.empty(width)
    for row in rows:
        start = row * width
        for column in range(width):
            totals[column] = below[column] = above[column] = 0.0
        for node in range(n):
            mutants, residents, chances = weights.column_mutant[node], weights.column_resident[node], flips[node]
            row_mutant, row_resident = weights.row_mutant[node, row], weights.row_resident[node, row]
            for column in range(width):
                mutant, resident = mutants[column] + row_mutant, residents[column] + row_resident
                is_mutant = (start + column) >> node & 1
                alike, unlike = mutant if is_mutant else resident, resident if is_mutant else mutant
                chances[column] = call(weights.flip_rate, alike, unlike)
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
