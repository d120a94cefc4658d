"""What an update rule must supply. The rest of the engine asks the rule, and knows no formula of its own.

Matrices are laid out as the network's in-weights: entry [u, v] is for u copying its parent v.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from fixmax.fixation.rules import plain_steps
from fixmax.network import Network

if TYPE_CHECKING:
    from fixmax.fixation.process import Process


class Steps(NamedTuple):
    """Forward steps, for kernels. See ``plain_steps.take`` for what the function does."""

    take: Any
    tables: Any


class Moves(NamedTuple):
    """The dual's events, for kernels. See ``death_birth_kernels`` for what the two functions do."""

    run_events: Any
    overrules: Any
    tables: Any
    room: int  # the length of an array of members: one more than the nodes, and any scratch space after that
    fastest: float  # rate of a member's events
    slowest: float
    event_cost: float = 1.0  # work is counted in events of the death-birth dual


class Rule(ABC):
    """The first three methods are enough for the exact solver and for forward runs."""

    name: str

    @abstractmethod
    def rates(self, network: Network) -> sparse.csr_array:
        """At which each node copies each of its parents, when there is no bias."""

    @abstractmethod
    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        """The factors on each entry of ``rates`` when the parent is a mutant, and when it is a resident.

        ``r`` has each node's bias. A rate times its factor is called the parent's *weight*.
        """

    @staticmethod
    @abstractmethod
    def flip_rate(alike: Any, unlike: Any) -> Any:
        """At which a node changes type, from the summed weights of its parents of its own type and of the other.

        Plain arithmetic only, since it runs on arrays and is also compiled into kernels.
        """

    def step_rates(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """At which each node is picked for a step, as a mutant and as a resident."""
        return np.ones(len(r)), np.ones(len(r))

    def steps(self, process: Process) -> Steps:
        """By default a uniform node is picked, and flips with its ``flip_rate`` as the chance."""
        return Steps(*plain_steps.of(process))


class DualRule(Rule):
    """A rule that can be run backwards, which all the fast methods need. With no bias, a node simply copies."""

    effective_size_offset: int  # the complete graph's nodes, less twice its sum of G (see ``slope``)

    @abstractmethod
    def moves(self, process: Process) -> Moves: ...

    @abstractmethod
    def undirected_law(self, network: Network) -> np.ndarray:
        """π of an undirected network, up to a factor."""

    @abstractmethod
    def rivals(self, jumps: sparse.csr_array) -> sparse.csr_array:
        """Row u has the chances of the node over which a parent's fitness wins when u copies it.

        ``jumps`` has the chances of that parent.
        """

    @abstractmethod
    def pull_growth(self, held: np.ndarray, neutral: np.ndarray, advantage: float) -> np.ndarray:
        """How fast a guide's pull grows with log(advantage), from π and each node's share of time in the dual."""

    @abstractmethod
    def log_on_complete_graph(self, n: int, r: float) -> float:
        """The natural logarithm of one mutant's fp, for r other than 1."""
