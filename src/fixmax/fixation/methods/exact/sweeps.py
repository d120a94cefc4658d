"""Gauss-Seidel sweeps, which tighten a lower and an upper bound on a table. They only add, so tiny values keep digits.

A *sweep* sets each configuration in turn to its reward plus the mean value after its next flip.

The table is cut into *rows*. The first few nodes, the *column nodes*, give a configuration's column, and the others its
row. Within a row each configuration must wait for the one before it, but all that comes from other rows can be summed
for the whole row at once, which is several times faster.
"""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.methods.exact.subsets import subset_sums
from fixmax.fixation.model.process import Process
from fixmax.runtime.compiled import as_argument, call, kernel
from fixmax.runtime.time_limit import TimeLimit

_COLUMN_NODES = 7  # with fewer, a row is too short for vector instructions; with more, too much has to wait
_ROWS_BETWEEN_CHECKS = 4096  # of the clock; some hundredths of a second


class SplitWeights(NamedTuple):
    """The summed weights of each node's mutant and resident parents, in every configuration.

    Each sum is split into a part that depends on the column and one that depends on the row, so that the tables are
    small. They are indexed by the node, and then by the column or the row.
    """

    column_mutant: np.ndarray
    column_resident: np.ndarray
    row_mutant: np.ndarray
    row_resident: np.ndarray
    flip_rate: Any  # the rule's function of that name, compiled

    @classmethod
    def of(cls, process: Process, column_nodes: int = _COLUMN_NODES) -> "SplitWeights":
        mutant, resident = process.dense_weights()
        # The residents are the complement of the mutants, so their tables are reversed.
        return cls(
            column_mutant=np.ascontiguousarray(subset_sums(mutant[:, :column_nodes])),
            column_resident=np.ascontiguousarray(subset_sums(resident[:, :column_nodes])[:, ::-1]),
            row_mutant=np.ascontiguousarray(subset_sums(mutant[:, column_nodes:])),
            row_resident=np.ascontiguousarray(subset_sums(resident[:, column_nodes:])[:, ::-1]),
            flip_rate=as_argument(process.rule.flip_rate),
        )


def sweep(weights: SplitWeights, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, time_limit: TimeLimit) -> None:
    """Tighten ``low`` and ``high`` in place, by one sweep up the configurations and one down again."""
    upwards = np.arange(weights.row_mutant.shape[1])
    downwards = upwards[::-1].copy()
    for rows, rising in (upwards, True), (downwards, False):
        for start in range(0, len(rows), _ROWS_BETWEEN_CHECKS):
            check_time(time_limit)
            _sweep_rows(weights, rewards, low, high, rows[start : start + _ROWS_BETWEEN_CHECKS], rising)


@kernel
def _sweep_rows(
    weights: SplitWeights, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, rows: np.ndarray, rising: bool
) -> None:
    """Sweep these rows in the order given. ``rising`` gives the direction within each."""
    n, width = weights.column_mutant.shape
    column_nodes = min(n, _COLUMN_NODES)
    # For each column of the present row: the rate of each flip, their total, and the sums of rate times bound.
    rates = np.empty((n, width))
    total_rates = np.empty(width)
    low_sums = np.empty(width)
    high_sums = np.empty(width)
    for row in rows:
        start = row * width
        for column in range(width):
            total_rates[column] = 0.0
            low_sums[column] = 0.0
            high_sums[column] = 0.0
        # For the whole row at once: the rates, and the flips that lead to other rows.
        for node in range(n):
            column_mutant = weights.column_mutant[node]
            column_resident = weights.column_resident[node]
            node_rates = rates[node]
            row_mutant = weights.row_mutant[node, row]
            row_resident = weights.row_resident[node, row]
            for column in range(width):
                mutant = column_mutant[column] + row_mutant
                resident = column_resident[column] + row_resident
                is_mutant = (start + column) >> node & 1
                alike = mutant if is_mutant else resident
                unlike = resident if is_mutant else mutant
                node_rates[column] = call(weights.flip_rate, alike, unlike)
                total_rates[column] += node_rates[column]
            if node >= column_nodes:
                other_low = low[start ^ (1 << node) :]
                other_high = high[start ^ (1 << node) :]
                for column in range(width):
                    low_sums[column] += node_rates[column] * other_low[column]
                    high_sums[column] += node_rates[column] * other_high[column]
        # One configuration at a time: the flips that stay within the row.
        for visit in range(width):
            column = visit if rising else width - 1 - visit
            state = start + column
            if state == 0 or state == len(low) - 1:  # absorbing
                continue
            low_sum = low_sums[column]
            high_sum = high_sums[column]
            for node in range(column_nodes - 1, -1, -1):  # node 0 last: it leads to the value that was only just set
                other = np.uint64(state ^ (1 << node))
                rate = rates[node, np.uint64(column)]
                low_sum += rate * low[other]
                high_sum += rate * high[other]
            reward = rewards[state]
            total_rate = total_rates[column]
            low[state] = reward + low_sum / total_rate
            high[state] = reward + high_sum / total_rate
