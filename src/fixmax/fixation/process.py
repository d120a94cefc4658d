"""What is asked: a network, an update rule and a bias. How hard to work on it is an ``Effort``."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np
from scipy import sparse

from fixmax.fixation.exact.subsets import membership, subset_sums
from fixmax.fixation.neutral import Drift, drift_of
from fixmax.fixation.rules import DEFAULT_RULE
from fixmax.fixation.rules.rule import DualRule, Rule
from fixmax.fixation.sides import Sides
from fixmax.matrices import scaled
from fixmax.network import Network
from fixmax.runtime.effort import Effort

Derivation = TypeVar("Derivation", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Process:
    """It owns whatever is derived from the three, and computes each such thing once."""

    network: Network
    r: Any  # a number, or an array with one for each node
    rule: Rule = DEFAULT_RULE
    _kept: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    @property
    def n(self) -> int:
        return self.network.n

    @cached_property
    def sides(self) -> Sides:
        return Sides.of(self.r)

    @property
    def has_dual(self) -> bool:
        return isinstance(self.rule, DualRule) and self.sides is not Sides.MIXED

    @property
    def is_neutral(self) -> bool:
        """Then fp is a sum of π."""
        return self.has_dual and self.sides is Sides.EVEN

    @property
    def dual_rule(self) -> DualRule:
        """The rule, for a method that needs the dual. The plan gives such a method no other process."""
        assert self.has_dual
        assert isinstance(self.rule, DualRule)
        return self.rule

    @cached_property
    def advantage(self) -> float:
        """Of the fitter type, as a geometric mean over the nodes. For judging costs."""
        each = self.sides.advantage(self.r)
        if not np.ndim(each):
            return float(each)
        return max(math.exp(np.log(each).mean()), math.nextafter(1, 2))  # a mean must not round the bias away

    @cached_property
    def bias_name(self) -> object:
        """For naming random streams."""
        return hashlib.sha256(self.r.tobytes()).hexdigest() if np.ndim(self.r) else self.r

    @cached_property
    def drift(self) -> Drift:
        return drift_of(self.network, self.rule)

    @property
    def pi(self) -> np.ndarray:
        """π: each node's fixation probability as the only mutant at r = 1."""
        return self.drift.law()

    @cached_property
    def weights(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Of each node's parents: if they are mutants, and if they are residents."""
        of_mutants, of_residents = self.rule.biases_by_arc(self.drift.rates, np.full(self.n, self.r, float))
        return scaled(self.drift.rates, of_mutants), scaled(self.drift.rates, of_residents)

    @cached_property
    def step_rates(self) -> tuple[np.ndarray, np.ndarray]:
        """At which each node is picked for a step: as a mutant, and as a resident."""
        return self.rule.step_rates(self.drift.rates, np.full(self.n, self.r, float))

    def at(self, r: Any) -> Process:
        return Process(self.network, r, self.rule)

    def total_step_rates(self) -> np.ndarray:
        """For each configuration."""
        as_mutant, as_resident = self.step_rates
        return subset_sums(as_mutant) + subset_sums(as_resident)[::-1]

    def flip_rates(self) -> np.ndarray:
        """For each configuration and node, n times the chance that the next step changes that node's type."""
        mutant, resident = (subset_sums(each.toarray()).T for each in self.weights)
        is_mutant, resident = membership(self.n), resident[::-1]
        rates = self.rule.flip_rate(np.where(is_mutant, mutant, resident), np.where(is_mutant, resident, mutant))
        return rates * (self.n / self.total_step_rates())[:, None]


def kept(derive: Derivation) -> Derivation:
    """For a function of a process: run it once for each. An effort among its arguments counts by its random stream."""

    @wraps(derive)
    def once(process: Process, *more: Any) -> Any:
        key = derive, *((each.stream, each.patient) if isinstance(each, Effort) else each for each in more)
        if key not in process._kept:
            process._kept[key] = derive(process, *more)
        return process._kept[key]

    return cast(Derivation, once)
