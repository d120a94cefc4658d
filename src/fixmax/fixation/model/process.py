"""The model: a network of demes, an update rule, and each type's fitness on each node.

A *configuration* says which nodes hold mutants. Arrays over configurations are indexed by the number whose bit v is
set if node v is a mutant. See ``rules/rule.py`` for parents, rates and weights.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.subsets import membership, subset_sums
from fixmax.fixation.model.influences import NO_INFLUENCES, Influences
from fixmax.fixation.model.neutral import Drift, drift_of
from fixmax.fixation.model.rules import DEFAULT_RULE
from fixmax.fixation.model.rules.rule import BiasedRates, DualRule, Moves, Rule, Steps
from fixmax.fixation.model.sides import Sides
from fixmax.matrices import of_each_copier
from fixmax.network import Network, arc_count
from fixmax.partition import MOST_ARCS, Partition
from fixmax.runtime.effort import Effort

Derivation = TypeVar("Derivation", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Process:
    """It keeps what is derived from its fields, to compute that once. Matrices are by deme, and arrays by node."""

    network: Network
    r: Any  # the bias, a mutant's fitness over a resident's: a number, or an array with one for each node
    rule: Rule = DEFAULT_RULE
    resident_fitness: np.ndarray | None = None  # by node; None if it is 1 everywhere
    influences: Influences = NO_INFLUENCES
    _kept: dict[Hashable, Any] = field(default_factory=dict, repr=False, init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "network", self.network._split_by(self.r)._split_by(self.resident_fitness))

    @property
    def demes(self) -> Partition:
        """The groups of nodes that are alike in their edges and their fitness."""
        return self.network._demes

    @property
    def n(self) -> int:
        return self.network.n

    @cached_property
    def sides(self) -> Sides:
        return Sides.of(self.r)

    @property
    def has_dual(self) -> bool:
        """Tell whether the process can be run backwards. The rule must allow it, and no type be fitter only in part."""
        return isinstance(self.rule, DualRule) and self.sides is not Sides.MIXED

    @property
    def is_neutral(self) -> bool:
        """Tell whether fp is simply the sum of π over the seeds."""
        return self.has_dual and self.sides is Sides.EVEN

    @property
    def dual_rule(self) -> DualRule:
        """The rule, for a method that needs the dual. The plan gives such a method no other process."""
        assert self.has_dual
        assert isinstance(self.rule, DualRule)
        return self.rule

    @cached_property
    def advantage(self) -> float:
        """The fitter type's advantage as one number, for judging costs: its geometric mean over the nodes."""
        advantages = self.sides.advantage(self.r)
        if not np.ndim(advantages):
            return float(advantages)
        geometric_mean = math.exp(np.log(advantages).mean())
        return max(geometric_mean, math.nextafter(1, 2))  # a mean must not round the bias away

    @cached_property
    def bias_name(self) -> object:
        """A short value that identifies the bias, for naming random streams."""
        if self.resident_fitness is not None:
            return hashlib.sha256(np.r_[self.r, self.resident_fitness].tobytes()).hexdigest()
        return hashlib.sha256(self.r.tobytes()).hexdigest() if np.ndim(self.r) else self.r

    @cached_property
    def drift(self) -> Drift:
        """The part of the process that does not depend on the bias."""
        return drift_of(self.network, self.rule, self.resident_fitness)

    @property
    def pi(self) -> np.ndarray:
        """π: each node's fixation probability as the only mutant at r = 1."""
        return self.drift.law()

    @property
    def biased_rates(self) -> BiasedRates:
        return BiasedRates(self.drift, self.r)

    @cached_property
    def weights(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The weights of each node's parents if they are mutants, and if they are residents."""
        return self.rule.weights(self.biased_rates)

    @cached_property
    def step_rates(self) -> tuple[np.ndarray, np.ndarray]:
        """The rate at which each node is picked for a step, as a mutant and as a resident."""
        as_mutant, as_resident = self.rule.step_rates(self.biased_rates)
        return self.demes.to_nodes(as_mutant), self.demes.to_nodes(as_resident)

    @property
    def has_few_arcs(self) -> bool:
        """Tell whether ``on_individuals`` can be had."""
        return self.demes.has_single_nodes or arc_count(self.network) <= MOST_ARCS

    def dense_weights(self) -> np.ndarray:
        """Give ``weights`` as one array, by node. On a tiny graph, sparse matrices would take most of the time."""
        rates = self.demes.for_one_parent(self.drift.rates)
        copiers = of_each_copier(rates, np.arange(rates.shape[0]))
        of_mutants, of_residents = self.rule.biases_by_arc(rates, self.biased_rates.r_by_deme)
        weights = np.zeros((2, *rates.shape))
        weights[0, copiers, rates.indices] = rates.data * of_mutants
        weights[1, copiers, rates.indices] = rates.data * of_residents
        return self.demes.to_nodes(weights)[:, self.demes.of_node]

    def forward_steps(self) -> Steps:
        """Build the function and the tables with which a kernel takes forward steps."""
        return self.rule.steps(self.biased_rates)

    def dual_moves(self) -> Moves:
        """Build the functions and the tables with which a kernel runs the dual."""
        return self.dual_rule.moves(self.biased_rates)

    def at(self, r: Any) -> Process:
        """Give the same process at another bias."""
        return self._sharing_drift(replace(self, r=r))

    def under(self, influences: Influences) -> Process:
        return self._sharing_drift(replace(self, influences=influences))

    def with_fixed_nodes_apart(self) -> Process:
        """Give the same process, with demes whose members are alike under its influences too."""
        return replace(self, network=self.network._split_by(self.influences.chances(self.n)))

    def _sharing_drift(self, other: Process) -> Process:
        if other.network is self.network and "drift" in vars(self):
            vars(other)["drift"] = self.drift
        return other

    def on_individuals(self) -> Process:
        """Give the same process with each node as a deme by itself, for a method that needs each pair of nodes."""
        network = self.network
        if self.demes.has_single_nodes:
            return self
        plain = Network(network.in_weights, network.labels, network.directed, True, _is_whole=network._is_whole)
        return replace(self, network=plain)

    def total_step_rates(self) -> np.ndarray:
        """Give the rate at which steps are taken in each configuration."""
        as_mutant, as_resident = self.step_rates
        # Reversing the order of the configurations turns each into its complement, the set of residents.
        return subset_sums(as_mutant) + subset_sums(as_resident)[::-1]

    def lost_configurations(self) -> np.ndarray:
        """Tell for each configuration whether the mutants cannot fix from it, since none is in the graph's root."""
        return subset_sums(self.drift.connectivity.only_root().astype(float)) == 0

    def flip_rates(self) -> np.ndarray:
        """Give, for each configuration and node, n times the chance that the next step changes that node's type."""
        as_mutants, as_residents = subset_sums(self.dense_weights())
        from_mutants = as_mutants.T
        from_residents = as_residents.T[::-1]
        is_mutant = membership(self.n)
        alike = np.where(is_mutant, from_mutants, from_residents)
        unlike = np.where(is_mutant, from_residents, from_mutants)
        scale = self.n / self.total_step_rates()
        return self.rule.flip_rate(alike, unlike) * scale[:, None]


def kept(derive: Derivation) -> Derivation:
    """Decorate a function whose first argument is a process, so that the process keeps each of its results."""

    @wraps(derive)
    def once(process: Process, *arguments: Any) -> Any:
        key = (derive, *map(_as_key, arguments))
        if key not in process._kept:
            process._kept[key] = derive(process, *arguments)
        return process._kept[key]

    return cast(Derivation, once)


def _as_key(argument: Any) -> Hashable:
    """Give what identifies an argument of a kept function. Of an effort, the tolerances and time limit do not count."""
    if isinstance(argument, Effort):
        return argument.stream, argument.patient
    return argument
