"""The three rules under which each arc fires by itself, at a rate that does not depend on a node's other parents.

They differ in those rates, and in whose fitness counts. Their dual is the branching and coalescing walk. A member
moves to a parent at that parent's weight as the weaker type. At the excess of its weight as the fitter type, the
member adds the parent and stays.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.fixation.model.rules import pairwise_kernels as kernels
from fixmax.fixation.model.rules.rule import BiasedRates, Contest, DualRule, Moves, Steps
from fixmax.matrices import column_sums, of_each_copier, row_sums, scaled, with_entries, with_no_empty_row
from fixmax.network import Network
from fixmax.partition import Partition
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.draws import Neighbours, coin_threshold

_EVENT_COST = 3.0  # drawing a member from buckets takes so much longer than drawing a uniform one
_FEWEST_VACANCIES = 0.003  # as a share of the time; the guide's chain is too short to measure a smaller one
_IDLE_SHARE = 2.0**-60  # of the rate at which a node is copied; rounding then hides its idle loop from the step counts


class Pairwise(DualRule):
    """A rule whose step picks one node, the *actor*, and then one of its neighbours, the *partner*.

    A subclass must supply ``name``, ``parent_acts``, ``rates`` and ``undirected_law``.
    """

    arcs_fire_alone = True
    effective_size_offset = 1
    parent_acts: bool  # the actor is a parent, picked by fitness; otherwise it is the copier, picked by 1/fitness

    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        if self.parent_acts:
            return r[rates.indices], 1.0
        # Only a mutant is changed by a resident parent, so that is where the copier's fitness shows.
        return 1.0, of_each_copier(rates, 1 / r)

    @staticmethod
    def flip_rate(alike: Any, unlike: Any) -> Any:
        return unlike

    def step_rates(self, biased: BiasedRates) -> tuple[np.ndarray, np.ndarray]:
        if self.parent_acts:
            unbiased = biased.demes.copied(biased.rates)
            return unbiased * biased.r_by_deme, unbiased
        unbiased = row_sums(biased.rates)
        return unbiased / biased.r_by_deme, unbiased

    def with_fitness(self, rates: sparse.csr_array, fitness: np.ndarray) -> sparse.csr_array:
        return scaled(rates, fitness[rates.indices] if self.parent_acts else of_each_copier(rates, 1 / fitness))

    def steps(self, biased: BiasedRates) -> Steps:
        """Pick actors by rejection sampling: propose each at the higher of its two rates, whatever its type."""
        as_mutant, as_resident = map(biased.demes.to_nodes, self.step_rates(biased))
        as_fitter, as_weaker = biased.sides.fitter_first(as_mutant, as_resident)
        rates_by_type = np.column_stack([as_weaker, as_fitter])
        higher_rates = rates_by_type.max(axis=1)
        divisors = np.where(higher_rates > 0, higher_rates, 1.0)  # a node that never acts is never proposed
        tables = kernels.Acts(
            actors=Neighbours.of(sparse.csr_array(higher_rates[None])),
            is_real=coin_threshold(rates_by_type / divisors[:, None]),
            partners=_copiers(biased) if self.parent_acts else biased.unbiased.parents,
            parent_acts=self.parent_acts,
        )
        return Steps(as_argument(kernels.take_steps), tables)

    def idle_rates(self, rates: sparse.csr_array) -> Any:
        """Keep the loop negligible where parents act, since it would take steps from the node's true arcs."""
        if not self.parent_acts:
            return super().idle_rates(rates)
        copied = column_sums(rates)
        scales = np.where(copied > 0, copied, 1.0)
        return np.maximum(_IDLE_SHARE * scales, np.finfo(float).tiny)

    def mass_exponents(self, rates: sparse.csr_array, advantage: float) -> tuple[Any, Any]:
        """Weighted by π, unbiased copying crosses any cut equally both ways, so gains outweigh losses by the bias."""
        return math.log(advantage), math.log(advantage)

    def moves(self, biased: BiasedRates) -> Moves:
        fitter_weights, _ = biased.sides.fitter_first(*self.weights(biased))
        event_rates = biased.demes.to_nodes(_event_rates(fitter_weights, biased.demes))
        advantages = np.full(biased.n, biased.sides.advantage(biased.r))
        tables = kernels.Lineages(
            parents=Neighbours.of(fitter_weights, biased.demes),
            buckets=kernels.Buckets.of(event_rates),
            stays=coin_threshold(1 - 1 / advantages),
            by_parent=self.parent_acts,
        )
        return Moves(
            run_events=as_argument(kernels.run_events),
            overrules=as_argument(kernels.overrules),
            tables=tables,
            room=tables.buckets.room,
            fastest=float(event_rates.max()),
            slowest=float(event_rates.min()),
            event_cost=_EVENT_COST,
        )

    def rivals(self, jumps: sparse.csr_array) -> sparse.csr_array:
        """Give the identity matrix, since a parent competes only with the node that it replaces."""
        return sparse.csr_array(sparse.identity(jumps.shape[0], format="csr"))

    def contest(self, rates: sparse.csr_array, jumps: sparse.csr_array) -> Contest:
        """The actor's fitness counts against its partner."""
        if self.parent_acts:
            return Contest(rates, self.rivals(jumps), takes_the_updated_nodes_bias=False)
        return Contest(sparse.csr_array(sparse.diags(row_sums(rates))), jumps, takes_the_updated_nodes_bias=True)

    def pull_growth(self, held: np.ndarray, pi: np.ndarray, advantage: float) -> np.ndarray:
        """Take the pull that is right if members are independent, and spread it evenly over the biases.

        On a star this is exact.
        """
        unmeasurably_rare = min(_FEWEST_VACANCIES, 1 / advantage)
        vacant = np.where(1 - held > _FEWEST_VACANCIES, 1 - held, unmeasurably_rare)
        excess = np.where(vacant < 0.5, 1 - pi - vacant, held - pi)  # each form keeps its digits where it is used
        return np.log1p(np.maximum(excess, 0) / vacant) / math.log(advantage)

    def log_on_complete_graph(self, n: int, r: float) -> float:
        """Give the logarithm of Moran's (1 - 1/r) / (1 - r^-n), in such a way that no power overflows."""
        strength = abs(math.log(r))
        log_if_favoured = math.log(math.expm1(-strength) / math.expm1(-n * strength))
        if r < 1:
            return log_if_favoured - (n - 1) * strength
        return log_if_favoured


class BirthDeath(Pairwise):
    """The Moran process on a graph: a node that is drawn by fitness replaces a neighbour that is drawn by weight."""

    name = "birth-death"
    parent_acts = True
    bias_is_the_parents = True
    picks_idle_nodes = False

    def rates(self, network: Network) -> sparse.csr_array:
        weights = network._deme_weights
        sizes = network._demes.sizes
        shares = weights.data / column_sums(weights)[weights.indices]
        return with_entries(weights, shares * (sizes[weights.indices] / of_each_copier(weights, sizes)))

    def step_rates(self, biased: BiasedRates) -> tuple[np.ndarray, np.ndarray]:
        """Pick every node by its fitness, even one that nobody copies."""
        fitness = biased.unbiased.resident_fitness
        return fitness * biased.r_by_deme, fitness

    def fitness_in_root(self, weights: sparse.csr_array, is_in_root: np.ndarray) -> np.ndarray:
        """Offspring that leave the root are lost to it, so only the share that stays counts."""
        return column_sums(weights[is_in_root])[is_in_root] / column_sums(weights)[is_in_root]

    def undirected_law(self, network: Network, fitness: np.ndarray) -> np.ndarray:
        strengths = row_sums(network._deme_weights) / network._demes.sizes
        return fitness * (strengths.min() / strengths)


class Link(Pairwise):
    """Link dynamics: an edge that is drawn by its weight times its source's fitness fires."""

    name = "link"
    parent_acts = True
    bias_is_the_parents = True
    picks_idle_nodes = False

    def rates(self, network: Network) -> sparse.csr_array:
        weights = network._deme_weights
        into_one = weights.data / of_each_copier(weights, network._demes.sizes)
        return with_entries(weights, into_one / into_one.max())  # or a rate times a bias could overflow

    def pace(self, rates: sparse.csr_array, demes: Partition) -> float:
        return len(demes.of_node) / float(row_sums(rates) @ demes.sizes)

    def undirected_law(self, network: Network, fitness: np.ndarray) -> np.ndarray:
        return fitness


class FitnessAtDeath(Pairwise):
    """The biased voter model of physics: a node drawn by 1/fitness copies a neighbour that is drawn by weight."""

    name = "fitness-at-death"
    parent_acts = False

    def rates(self, network: Network) -> sparse.csr_array:
        return network._deme_transition

    def undirected_law(self, network: Network, fitness: np.ndarray) -> np.ndarray:
        return fitness * row_sums(network._deme_weights) / network._demes.sizes


def _event_rates(fitter_weights: sparse.csr_array, demes: Partition) -> np.ndarray:
    """Give the rate of each member's events in the dual.

    The events of a node that copies only itself change nothing, so any rate will do. It gets the lowest of the others,
    since the dual's clock is set by counting events, and that of an idle loop would all but stop it.
    """
    rates = row_sums(fitter_weights)
    is_idle = (np.diff(fitter_weights.indptr) == 1) & (fitter_weights.diagonal() > 0) & (demes.sizes == 1)
    rates[is_idle] = rates[~is_idle].min(initial=rates.max())
    return rates


def _copiers(biased: BiasedRates) -> Neighbours:
    """Build the tables for drawing the node that a parent replaces. A parent that nobody copies draws itself."""
    return Neighbours.of(with_no_empty_row(biased.demes.turned(biased.rates), 1.0), biased.demes)
