"""r = 1, where fp(S) = π(S). π is the stationary law of the walk from a node to the parent that it copies."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from fixmax.fixation.neutral import directed, underflow
from fixmax.fixation.neutral.work import Work
from fixmax.fixation.rules.rule import CopyRates, DualRule, Rule
from fixmax.matrices import of_each_copier, row_sums, scaled
from fixmax.network import Network
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_QUICK_NODES = 1000  # solved in a fifth of a second at worst, so not worth interrupting


class Drift(CopyRates):
    """A network under a rule, with no bias: its rates, and π once that is solved. All biases share it."""

    def __init__(self, network: Network, rule: Rule) -> None:
        super().__init__(rule.rates(network))
        self.leaving = row_sums(self.rates)  # the rate at which each node copies, and so at which the walk leaves it
        self.is_reversible = isinstance(rule, DualRule) and not network.directed
        self._law: np.ndarray | None = None
        self._unfinished: list[Work[np.ndarray]] = []
        if isinstance(rule, DualRule) and self.is_reversible:
            self._keep(rule.undirected_law(network))

    @cached_property
    def jumps(self) -> sparse.csr_array:
        """The chances of the walk's next node."""
        return scaled(self.rates, of_each_copier(self.rates, 1 / self.leaving))

    def law(self) -> np.ndarray:
        """Give π, and solve for it with no time limit if it is not known yet."""
        self._solve(None)
        assert self._law is not None
        return self._law

    def solved_within(self, time_limit: TimeLimit) -> bool:
        """Work on π until it is known or the time is up. A later call goes on from there."""
        self._solve(time_limit)
        return self._law is not None

    def _solve(self, time_limit: TimeLimit | None) -> None:
        if self._law is not None:
            return
        if len(self.leaving) <= _QUICK_NODES:
            self._keep_visits(directed.at_once(self.jumps))
            return
        # Taken out while it runs, so that no other thread shares it, and an exception leaves nothing half done.
        try:
            work = self._unfinished.pop()
        except IndexError:
            work = directed.solve(self.jumps)
        try:
            with one_blas_thread():  # more BLAS threads could change the rounding
                while not (time_limit and time_limit.ended()):
                    next(work)
            self._unfinished.append(work)
        except StopIteration as finished:
            self._keep_visits(finished.value)

    def _keep_visits(self, visits: np.ndarray) -> None:
        """From how often the walk comes to each node, to its share of the time."""
        with np.errstate(all="ignore"):
            visits = visits / visits.sum()
            underflow.check(visits, self.jumps, self.leaving)
            self._keep(visits / self.leaving)

    def _keep(self, weights: np.ndarray) -> None:
        law = weights / weights.sum()
        law.flags.writeable = False
        self._law = law


_drifts: WeakKeyDictionary[Network, dict[Rule, Drift]] = WeakKeyDictionary()


def drift_of(network: Network, rule: Rule) -> Drift:
    by_rule = _drifts.setdefault(network, {})
    return by_rule.get(rule) or by_rule.setdefault(rule, Drift(network, rule))
