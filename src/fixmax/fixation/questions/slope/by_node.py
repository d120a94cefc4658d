"""Each node's share of the slope: the derivative of fp in that node's own bias, at r = 1."""

import numpy as np

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import where_selection_acts
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.questions.slope import differences
from fixmax.fixation.questions.slope.contests import Contests
from fixmax.fixation.shared.floats import PRINTED_ERROR
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit


def node_slopes_of(process: Process, seeds: Seeds, effort: Effort) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give each node's slope, with the low and the high ends of its error bound. Outside the root it is 0."""
    slopes = np.zeros(process.n)
    errors = np.zeros(process.n)
    arena = where_selection_acts(process, seeds)
    if arena:
        inside = differences.prepared(arena.process, "The slope by node", effort.time_limit)
        found = differences.read(inside, arena.seeds, _Shares(inside, effort.time_limit), effort.time_limit)
        slopes[arena.nodes] = arena.chance * np.maximum(found.values, 0)
        errors[arena.nodes] = arena.chance * found.errors
    return slopes, np.maximum(slopes - errors, 0), slopes + errors


class _Shares(differences.Reader):
    """Reads, for each node, the contests in which its bias counts."""

    def __init__(self, process: Process, time_limit: TimeLimit) -> None:
        self.n = process.n
        self.contests = Contests(process, time_limit)

    def values(self, times: np.ndarray) -> np.ndarray:
        return np.bincount(self.contests.biased, self.contests.by_entry(lambda rows: times[rows]), self.n)

    def errors(self, bounds: np.ndarray) -> np.ndarray:
        return self.values(bounds)

    def shortfall(self, values: np.ndarray, errors: np.ndarray) -> float:
        return float(errors.sum() / (PRINTED_ERROR * np.abs(values).sum())) if errors.any() else 0.0
