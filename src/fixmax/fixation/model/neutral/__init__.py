"""The process with no bias, where the fp of a seed set is the sum of π over it.

Follow a line of ancestors backwards, from each node to the parent that it copied. That is a random walk, and π is its
stationary *law*: the share of the time that it spends at each node. An undirected network has a formula for π. For
a directed one, ``directed.py`` picks a solver, and ``underflow.py`` checks the result. The walk ends up in
the graph's root (see ``roots.py``), so π is 0 outside it.
"""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from fixmax.fixation.model.neutral import directed, underflow
from fixmax.fixation.model.neutral.work import Work
from fixmax.fixation.model.rules.rule import CopyRates, DualRule, Rule
from fixmax.matrices import of_each_copier, row_sums, scaled, with_no_empty_row
from fixmax.network import Network, connectivity
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_QUICK_NODES = 1000  # solved in a fifth of a second at worst, so not worth interrupting


class Drift(CopyRates):
    """A network under a rule, with no bias: its rates, and π once that is solved. All biases share it.

    In these rates a node with no parent has an idle loop, so that no row is empty. The matrices are by deme, and the
    arrays by node.
    """

    def __init__(self, network: Network, rule: Rule, resident_fitness: np.ndarray | None) -> None:
        demes = network._demes
        true_rates = rule.rates(network)
        rates = with_no_empty_row(true_rates, rule.idle_rates(true_rates))
        fitness = np.ones(len(demes.sizes))
        if resident_fitness is not None:
            fitness = demes.to_groups(resident_fitness)
            rates = rule.with_fitness(rates, fitness)
        super().__init__(rates, demes, fitness)
        self.pace = rule.pace(
            true_rates, demes
        )  # the factor on the rates that makes a unit of time one update per node
        self.connectivity = connectivity(network)
        self._leaving = row_sums(self.rates)  # the rate at which a member copies, and so at which the walk leaves it
        self._is_picked = rule.picks_idle_nodes | (np.diff(true_rates.indptr) > 0)
        is_symmetric = self.connectivity.is_strong and not network.directed
        self.is_reversible = isinstance(rule, DualRule) and is_symmetric  # π then has a formula
        self._law: np.ndarray | None = None
        self._unfinished: list[Work[np.ndarray]] = []  # solvers that a time limit has paused
        if isinstance(rule, DualRule) and self.is_reversible:
            self._keep(rule.undirected_law(network, fitness))

    @cached_property
    def leaving(self) -> np.ndarray:
        return self.demes.to_nodes(self._leaving)

    @property
    def temperatures(self) -> np.ndarray:
        """The rate at which each node is picked to be replaced."""
        return self.demes.to_nodes(self._leaving * self._is_picked)

    @property
    def copied(self) -> np.ndarray:
        """The rate at which each node is copied."""
        return self.demes.to_nodes(self.demes.copied(self.rates))

    @property
    def _is_in_root(self) -> np.ndarray:
        return self.demes.to_groups(self.connectivity.only_root())

    @cached_property
    def jumps(self) -> sparse.csr_array:
        """The walk's transition matrix: row u has the chances of the node that it goes to from u."""
        return scaled(self.rates, of_each_copier(self.rates, 1 / self._leaving))

    @cached_property
    def _jumps_in_root(self) -> sparse.csr_array:
        if self.connectivity.is_strong:
            return self.jumps
        is_in_root = self._is_in_root
        return self.jumps[is_in_root][:, is_in_root]

    def law(self) -> np.ndarray:
        """Give π, and solve for it with no time limit if it is not known yet."""
        self._solve(None)
        assert self._law is not None
        return self._law

    def solved_within(self, time_limit: TimeLimit) -> bool:
        """Work on π until the time is up, and tell whether it is known. A later call goes on from there."""
        self._solve(time_limit)
        return self._law is not None

    def _solve(self, time_limit: TimeLimit | None) -> None:
        """Start or resume a solver, and run it until it ends or the time is up."""
        if self._law is not None:
            return
        is_in_root = self._is_in_root
        if np.count_nonzero(is_in_root) == 1:
            self._keep(is_in_root.astype(float))
            return
        if np.count_nonzero(is_in_root) <= _QUICK_NODES:
            self._keep_visits(directed.at_once(self._jumps_in_root))
            return
        # Taken out while it runs, so that no other thread shares it, and an exception leaves nothing half done.
        try:
            work = self._unfinished.pop()
        except IndexError:
            work = directed.solve(self._jumps_in_root)
        try:
            with one_blas_thread():  # more BLAS threads could change the rounding
                while not (time_limit and time_limit.ended()):
                    next(work)
            self._unfinished.append(work)
        except StopIteration as finished:
            self._keep_visits(finished.value)

    def _keep_visits(self, visits: np.ndarray) -> None:
        """Store π, given how often the walk comes to each node of the root. A visit lasts 1 / ``leaving`` there."""
        is_in_root = self._is_in_root
        leaving = self._leaving[is_in_root]
        weights = np.zeros(len(is_in_root))
        with np.errstate(all="ignore"):
            visits = visits / visits.sum()
            underflow.check(visits, self._jumps_in_root, leaving)
            weights[is_in_root] = visits / leaving / self.demes.sizes[is_in_root]
            self._keep(weights)

    def _keep(self, weights: np.ndarray) -> None:
        """Store π, given up to a factor for one member of each deme."""
        law = self.demes.to_nodes(weights / (weights * self.demes.sizes).sum())
        law.flags.writeable = False
        self._law = law


_drifts: WeakKeyDictionary[Network, dict[Rule, Drift]] = WeakKeyDictionary()


def drift_of(network: Network, rule: Rule, resident_fitness: np.ndarray | None = None) -> Drift:
    """Give the ``Drift`` of this network and rule. Unless residents differ, it is kept while the network lives."""
    if resident_fitness is not None:
        return Drift(network, rule, resident_fitness)
    by_rule = _drifts.setdefault(network, {})
    if rule not in by_rule:
        by_rule.setdefault(rule, Drift(network, rule, None))  # if two threads get here, both use the first one's
    return by_rule[rule]
