"""Where fitness counts. When a node is updated, the fitness of one node, the *holder*, counts against a *rival*.

To first order, a holder v that is fitter by δ raises fp by δ·B[v,v′] for each unit of time in which it is a mutant and
its rival v′ is not. B sums over the updated nodes u, each with the weight π[u]. It can be nearly full, so it is never
formed.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.model.process import Process
from fixmax.fixation.questions.slope import pairs
from fixmax.fixation.questions.slope.products import is_dense
from fixmax.matrices import of_each_copier
from fixmax.runtime.time_limit import TimeLimit

_STRIP = 128  # holders that are worked on at a time, so that no further table of all pairs is made


class Contests:
    """The contests of one process. An *entry* is an updated node with one of its holders."""

    def __init__(self, process: Process, time_limit: TimeLimit) -> None:
        self.time_limit = time_limit
        contest = process.dual_rule.contest(pairs.walk_rates(process), process.drift.jumps)
        self.rivals = contest.rivals.toarray() if is_dense(contest.rivals) else contest.rivals
        by_holder = sparse.csr_array(contest.holders.T)
        self._offsets = by_holder.indptr
        self._updated = by_holder.indices
        self.holders = of_each_copier(by_holder, np.arange(process.n))
        self._weights = by_holder.data * process.pi[self._updated]
        self.biased = self._updated if contest.takes_the_updated_nodes_bias else self.holders  # whose bias counts

    def by_entry(self, rows_of: Callable[[slice], np.ndarray]) -> np.ndarray:
        """Give each entry's part of Σ B[v,v′]·X[v,v′]. ``rows_of`` gives some rows of X."""
        parts = np.empty(len(self._weights))
        n = self.rivals.shape[0]
        for first in range(0, n, _STRIP):
            if first:
                check_time(self.time_limit)
            end = min(first + _STRIP, n)
            against_rivals = self.rivals @ np.ascontiguousarray(rows_of(slice(first, end)).T)
            entries = slice(self._offsets[first], self._offsets[end])
            parts[entries] = against_rivals[self._updated[entries], self.holders[entries] - first]
        return self._weights * parts
