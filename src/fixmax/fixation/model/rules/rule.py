"""What an update rule must supply. The rest of the engine asks the rule, and knows no formula of its own.

A node's *parents* are the nodes that it can copy, and an *arc* joins it to one of them. Matrices are laid out as the
network's in-weights: entry [u, v] is for u copying its parent v. A *rate* is such an entry when there is no bias, and
a *weight* is a rate times the factor that the bias puts on it. Matrices, and the arrays that a rule takes and gives,
have a row for each deme: see ``partition.py``.

A rule is given arrays, and knows nothing of the ``Process`` that uses it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fixmax.fixation.model.rules import plain_steps
from fixmax.fixation.model.rules.duplicates_kernels import Draws
from fixmax.fixation.model.sides import Sides
from fixmax.matrices import row_shares, scaled, with_entries
from fixmax.network import Network
from fixmax.partition import Partition
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.draws import Neighbours


class CopyRates:
    """The rates at which the nodes copy their parents when there is no bias."""

    def __init__(self, rates: sparse.csr_array, demes: Partition, resident_fitness: np.ndarray) -> None:
        self.rates = rates
        self.demes = demes
        self.resident_fitness = resident_fitness  # by deme; the rates allow for it already

    @cached_property
    def parents(self) -> Neighbours:
        """The tables from which a kernel draws a node's parent by these rates. They are built on first use."""
        return Neighbours.of(self.rates, self.demes)


@dataclass(frozen=True, eq=False)
class BiasedRates:
    """The rates and the bias: all that a rule needs to build the tables for its kernels."""

    unbiased: CopyRates
    r: Any  # a number, or an array with one for each node

    @property
    def rates(self) -> sparse.csr_array:
        return self.unbiased.rates

    @property
    def demes(self) -> Partition:
        return self.unbiased.demes

    @property
    def n(self) -> int:
        return len(self.demes.of_node)

    @property
    def sides(self) -> Sides:
        return Sides.of(self.r)

    @property
    def r_by_deme(self) -> np.ndarray:
        return np.full(self.rates.shape[0], self.demes.to_groups(self.r), float)


class Steps(NamedTuple):
    """A rule's forward steps, in the form that kernels take."""

    take: Any  # a compiled function with the arguments and results of ``plain_steps.take``
    tables: Any  # its first argument


class Moves(NamedTuple):
    """A rule's events in the dual, in the form that kernels take."""

    run_events: Any  # a compiled function like ``death_birth_kernels.run_events``
    overrules: Any  # a compiled function like ``death_birth_kernels.overrules``
    tables: Any  # the first argument of both
    room: int  # the length of an array of members: one more than the nodes, and any scratch space after that
    fastest: float  # the highest rate at which any member has events
    slowest: float  # the lowest such rate
    event_cost: float = 1.0  # work is counted in events of the death-birth dual


class Contest(NamedTuple):
    """Whose fitness counts against whose when a node u is updated. Both matrices have a row for each u."""

    holders: sparse.csr_array  # the rate at which the fitness of each node counts
    rivals: sparse.csr_array  # the chances of the node that it counts against
    takes_the_updated_nodes_bias: bool  # with a bias for each node; otherwise it is the holder's


class Rule(ABC):
    """An update rule: who copies whom, and where fitness counts.

    A subclass must supply these, which are enough for the exact solver and for forward runs:

    1. ``name``, for messages and results.
    2. ``rates``: how often each node copies each parent when there is no bias.
    3. ``biases_by_arc``: how the bias turns those rates into weights.
    4. ``flip_rate``: how fast a node changes type, given its parents' weights.

    By default, a step picks a node uniformly and flips it with its ``flip_rate`` as the chance. One may override:

    5. ``step_rates``, if some nodes are picked more often than others. It must then override ``steps`` too.
    6. ``steps``, to match its ``step_rates`` or to be faster than the default.
    7. ``idle_rates``, ``picks_idle_nodes`` and ``pace``, if a node's rates do not sum to 1.
    8. ``with_fitness`` and ``by_parents_fitness``, if parents do not compete by their fitness.
    9. ``fitness_in_root``, if a node's rates depend on more than the edges into it.
    """

    name: str
    picks_idle_nodes = True  # a node with no parent is picked to be replaced, though nothing comes of it

    @abstractmethod
    def rates(self, network: Network) -> sparse.csr_array:
        """Give the rate at which each node copies each of its parents, when there is no bias."""

    @abstractmethod
    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        """Give the factors on the entries of ``rates`` when the parent is a mutant, and when it is a resident.

        ``r`` has each deme's bias. Each result is one number, or an array with one for each stored entry.
        """

    @staticmethod
    @abstractmethod
    def flip_rate(alike: Any, unlike: Any) -> Any:
        """Give the rate at which a node changes type, from the summed weights of its like and its unlike parents.

        Use plain arithmetic only, since this runs on arrays and is also compiled into kernels.
        """

    def step_rates(self, biased: BiasedRates) -> tuple[np.ndarray, np.ndarray]:
        """Give the rate at which each node is picked for a step, as a mutant and as a resident."""
        return np.ones(biased.rates.shape[0]), np.ones(biased.rates.shape[0])

    def steps(self, biased: BiasedRates) -> Steps:
        """Build the function and the tables with which a kernel takes forward steps."""
        fitter, weaker = biased.sides.fitter_first(*map(biased.demes.for_one_parent, self.weights(biased)))
        tables = plain_steps.tables_for(self.flip_rate, biased.unbiased.parents, fitter, weaker)
        return Steps(as_argument(plain_steps.take), tables)

    def idle_rates(self, rates: sparse.csr_array) -> Any:
        """Give the rate of the *idle loop* by which a node with no parent copies itself: one for all, or for each node.

        The loop changes nothing. It is there so that kernels always have a parent to draw.
        """
        return 1.0

    def pace(self, rates: sparse.csr_array, demes: Partition) -> float:
        """Give the factor on these rates, which have no idle loops, that makes a unit of time one update per node."""
        return 1.0

    def with_fitness(self, rates: sparse.csr_array, fitness: np.ndarray) -> sparse.csr_array:
        """Give the rates if both types have this fitness in each deme."""
        return with_entries(rates, row_shares(scaled(rates, fitness[rates.indices])))

    def by_parents_fitness(self) -> "Rule":
        """Give the form of this rule in which a bias belongs to the individual that sits on the node."""
        return self

    def fitness_in_root(self, weights: sparse.csr_array, is_in_root: np.ndarray) -> np.ndarray | None:
        """Give the factor on each fitness with which a root alone behaves as it does in the whole graph, if any."""
        return None

    def weights(self, biased: BiasedRates) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Give the weights of each node's parents if they are mutants, and if they are residents."""
        of_mutants, of_residents = self.biases_by_arc(biased.rates, biased.r_by_deme)
        return scaled(biased.rates, of_mutants), scaled(biased.rates, of_residents)


class DualRule(Rule):
    """A rule that can be run backwards in time, which all the fast methods need.

    The *dual* is the set of nodes that could be the ancestors of the population. With no bias, a node must simply
    copy a parent, so that one line of ancestors is a random walk.

    Besides the duties of a ``Rule``, a subclass must supply:

    1. ``moves``: the events of the dual, for every sampler but plain forward runs.
    2. ``undirected_law``: the formula for π, so that an undirected network needs no solver.
    3. ``rivals``, ``contest`` and ``effective_size_offset``, for the slope of fp at r = 1.
    4. ``pull_growth``, for the guide of guided runs.
    5. ``log_on_complete_graph``: the baseline against which amplification is judged.
    6. ``mass_exponents``, for the proven bounds of ``mass_bounds.py``.
    """

    arcs_fire_alone = False  # the rate at which a node copies a parent does not depend on its other parents
    bias_is_the_parents = False  # or else it is that of the node which is replaced
    effective_size_offset: int  # the complete graph's nodes, less twice its sum of H (see ``slope``)

    @abstractmethod
    def moves(self, biased: BiasedRates) -> Moves:
        """Build the functions and the tables with which a kernel runs the dual."""

    def draws(self, biased: BiasedRates) -> Draws:
        """Build the tables with which a kernel makes one event of a given member."""
        fitter_weights, _ = biased.sides.fitter_first(*self.weights(biased))
        advantages = np.full(biased.n, biased.sides.advantage(biased.r), float)
        parents = Neighbours.of(fitter_weights, biased.demes)
        return Draws(parents, 1 / advantages, self.bias_is_the_parents, self.arcs_fire_alone)

    @abstractmethod
    def undirected_law(self, network: Network, fitness: np.ndarray) -> np.ndarray:
        """Give π of one member of each deme of an undirected network, up to a factor."""

    @abstractmethod
    def mass_exponents(self, rates: sparse.csr_array, advantage: float) -> tuple[Any, Any]:
        """Give two limits on c·π of one node, each for all demes or for each.

        Let m be π of the fitter type's nodes. If no node is above the first limit, exp(-c·m) falls on average in every
        configuration. If none is below the second, it rises.
        """

    @abstractmethod
    def rivals(self, jumps: sparse.csr_array) -> sparse.csr_array:
        """Give, in row u, the chances of the node over which a parent's fitness wins when u copies that parent.

        ``jumps`` has the chances of the parent itself.
        """

    @abstractmethod
    def contest(self, rates: sparse.csr_array, jumps: sparse.csr_array) -> Contest:
        """Say whose fitness counts, for where the nodes' fitnesses differ. ``jumps`` is as for ``rivals``."""

    @abstractmethod
    def pull_growth(self, held: np.ndarray, pi: np.ndarray, advantage: float) -> np.ndarray:
        """Give the derivative of each node's pull in a guide with respect to log(advantage).

        ``held`` is the share of the time for which the dual holds each node, at that advantage.
        """

    @abstractmethod
    def log_on_complete_graph(self, n: int, r: float) -> float:
        """Give the natural logarithm of one mutant's fp on the complete graph of n nodes, for r other than 1."""
