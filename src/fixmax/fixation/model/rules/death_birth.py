"""The paper's rule: a uniform node copies a parent that is drawn by weight times fitness."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.fixation.model.rules import death_birth_kernels as kernels
from fixmax.fixation.model.rules import duplicates_kernels as duplicates
from fixmax.fixation.model.rules.rule import BiasedRates, Contest, DualRule, Moves, Steps
from fixmax.matrices import of_each_copier, row_sums, scaled
from fixmax.network import Network
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.draws import coin_threshold


class DeathBirth(DualRule):
    """The default rule. A node's parents compete to replace it, and the bias that counts is that node's own."""

    name = "death-birth"
    effective_size_offset = 2

    def rates(self, network: Network) -> sparse.csr_array:
        return network._deme_transition

    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        return of_each_copier(rates, r), 1.0

    @staticmethod
    def flip_rate(alike: Any, unlike: Any) -> Any:
        return unlike / (alike + unlike)

    def steps(self, biased: BiasedRates) -> Steps:
        if np.ndim(biased.r):  # the fast kernel takes only one bias for all nodes
            return super().steps(biased)
        return Steps(as_argument(kernels.take_steps), _parent_draws(biased))

    def moves(self, biased: BiasedRates) -> Moves:
        return Moves(
            run_events=as_argument(kernels.run_events),
            overrules=as_argument(kernels.overrules),
            tables=_parent_draws(biased),
            room=biased.n + 1,
            fastest=1.0,
            slowest=1.0,
        )

    def by_parents_fitness(self) -> DualRule:
        return _BY_PARENTS_FITNESS

    def undirected_law(self, network: Network, fitness: np.ndarray) -> np.ndarray:
        weights = network._deme_weights
        return fitness * row_sums(scaled(weights, fitness[weights.indices])) / network._demes.sizes

    def mass_exponents(self, rates: sparse.csr_array, advantage: float) -> tuple[Any, Any]:
        """Selection acts only where a node has parents of both types. A loop sees to that wherever it can flip."""
        return rates.diagonal() * (1 - 1 / advantage), math.inf

    def rivals(self, jumps: sparse.csr_array) -> sparse.csr_array:
        """Give the parent's own chances, since a parent competes with another that is drawn in the same way."""
        return jumps

    def contest(self, rates: sparse.csr_array, jumps: sparse.csr_array) -> Contest:
        return Contest(rates, self.rivals(jumps), takes_the_updated_nodes_bias=True)

    def pull_growth(self, held: np.ndarray, pi: np.ndarray, advantage: float) -> np.ndarray:
        return (held - pi) / (1 - 1 / advantage)

    def log_on_complete_graph(self, n: int, r: float) -> float:
        """Give the logarithm of (n-1)/n · (1 - 1/r) / (1 - r^(1-n)), in such a way that no power overflows."""
        strength = abs(math.log(r))
        fp_if_favoured = (n - 1) / n * math.expm1(-strength) / math.expm1(-(n - 1) * strength)
        if r < 1:
            return math.log(fp_if_favoured) - (n - 2) * strength
        return math.log(fp_if_favoured)


class DeathBirthByParent(DeathBirth):
    """The same rule where each individual has the fitness of its own place, so that the parent's bias counts."""

    bias_is_the_parents = True

    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        return r[rates.indices], 1.0

    def moves(self, biased: BiasedRates) -> Moves:
        functions = as_argument(duplicates.run_events), as_argument(duplicates.overrules)
        return Moves(*functions, self.draws(biased), room=biased.n + 1, fastest=1.0, slowest=1.0)


_BY_PARENTS_FITNESS = DeathBirthByParent()


def _parent_draws(biased: BiasedRates) -> kernels.ParentDraws:
    """Build the tables that forward steps and the dual share."""
    advantages = np.atleast_1d(biased.sides.advantage(biased.r)).astype(float)
    thresholds = coin_threshold(1 - 1 / advantages)
    return kernels.ParentDraws(biased.unbiased.parents, advantages.max(), thresholds.max(), advantages, thresholds)
