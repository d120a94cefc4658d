"""The exact solver's interface: tables of fp and of the mean times, for all 2^n seed sets at once.

Tiny values cost extra work past 10 nodes. So a caller may pass ``used``, a function that is shown a rough table and
gives the indices of the entries that matter. Only those are then relatively accurate.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.exact.iterative import Used, every_entry
from fixmax.fixation.methods.exact.solver import Solver
from fixmax.fixation.methods.exact.solver import solve_by_elimination as solve_by_elimination
from fixmax.fixation.methods.exact.subsets import set_index, set_sizes
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import RandomSeeds, Seeds, neutral_fp
from fixmax.fixation.shared.intervals import Estimate, exactly
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit


class ExactTable(NamedTuple):
    """A value for every seed set, laid out as in ``subsets``."""

    values: np.ndarray
    relative_error: float  # a bound, for the used entries

    def estimates(self, sets: Sequence[Seeds]) -> list[Estimate]:
        """Look up each seed set. Random seeds get the mean over the sets that they can be."""
        return [exactly(self._mean(seeds), self.relative_error) for seeds in sets]

    def _mean(self, seeds: Seeds) -> float:
        chances = seeds.chances if isinstance(seeds, RandomSeeds) else None
        return float(np.average(self.values[_entries(seeds, self.values)], weights=chances))


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Give each set's exact fp. At r = 1 that is a sum of π, and needs no table."""
    if process.is_neutral:
        return [exactly(neutral_fp(process, seeds)) for seeds in sets]
    return fixation_table(process, effort.time_limit, entries_of(sets)).estimates(sets)


def entries_of(sets: Sequence[Seeds]) -> Used:
    """Give the ``used`` function for a caller that will look up only these seed sets."""
    return lambda values: np.concatenate([_entries(seeds, values) for seeds in sets])


def _entries(seeds: Seeds, values: np.ndarray) -> np.ndarray:
    if isinstance(seeds, RandomSeeds):
        n = len(values).bit_length() - 1
        return np.flatnonzero(set_sizes(n) == seeds.k)
    return np.array([set_index(seeds)])


def fixation_table(process: Process, time_limit: TimeLimit | None = None, used: Used = every_entry) -> ExactTable:
    """Give fp of every seed set. Raise ConvergenceError where the error cannot be bounded."""
    return ExactTable(*_solver(process).fp(used, time_limit or TimeLimit()))


def steps_table(process: Process, time_limit: TimeLimit | None = None) -> np.ndarray:
    """Give the mean number of steps until one type holds every node, from every seed set."""
    return _solver(process).steps(time_limit or TimeLimit())


def fixation_steps_table(process: Process, time_limit: TimeLimit | None = None, used: Used = every_entry) -> ExactTable:
    """Give the mean number of steps until the mutants hold every node, given that they do, from every seed set.

    The ``used`` entries are relatively accurate, however small their fp. The empty set's is not a number.
    """
    return ExactTable(*_solver(process).fixation_steps(used, time_limit or TimeLimit()))


@kept
def _solver(process: Process) -> Solver:
    return Solver(process)
