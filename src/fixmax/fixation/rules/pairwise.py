"""Rules under which each arc fires by itself, at a rate that does not depend on a node's other parents.

They differ in those rates, and in whose fitness counts. Their dual is the branching and coalescing walk: a member
moves to a parent at that parent's weight as the weaker type, and adds it at the excess of its weight as the fitter.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from fixmax.fixation.rules import pairwise_kernels as kernels
from fixmax.fixation.rules.rule import DualRule, Moves, Steps
from fixmax.matrices import column_sums, of_each_copier, row_sums
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.draws import Neighbours, coin_threshold

if TYPE_CHECKING:
    from fixmax.fixation.process import Process

_EVENT_COST = 3.0  # drawing a member from buckets takes so much longer than drawing a uniform one
_FEWEST_VACANCIES = 0.003  # as a share of the time; the guide's chain is too short to measure a smaller one


class Pairwise(DualRule):
    effective_size_offset = 1
    parent_acts: bool  # a step picks a parent by its fitness; otherwise it picks the copier, by the inverse of its own

    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        return (r[rates.indices], 1.0) if self.parent_acts else (1.0, of_each_copier(rates, 1 / r))

    @staticmethod
    def flip_rate(alike: Any, unlike: Any) -> Any:
        return unlike

    def step_rates(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        unbiased = column_sums(rates) if self.parent_acts else row_sums(rates)
        return unbiased * r if self.parent_acts else unbiased / r, unbiased

    def steps(self, process: Process) -> Steps:
        by_type = np.column_stack(process.sides.fitter_first(*process.step_rates)[::-1])
        most = by_type.max(axis=1)
        actors, acts = Neighbours.of(sparse.csr_array(most[None])), coin_threshold(by_type / most[:, None])
        partners = Neighbours.of(process.drift.rates.T.tocsr()) if self.parent_acts else process.drift.parents
        return Steps(as_argument(kernels.take_steps), kernels.Acts(actors, acts, partners, self.parent_acts))

    def moves(self, process: Process) -> Moves:
        fitter = process.sides.fitter_first(*process.weights)[0]
        rates, stays = row_sums(fitter), coin_threshold(1 - 1 / np.full(process.n, process.sides.advantage(process.r)))
        tables = kernels.Lineages(Neighbours.of(fitter), kernels.Buckets.of(rates), stays, self.parent_acts)
        functions = as_argument(kernels.run_events), as_argument(kernels.overrules)
        return Moves(*functions, tables, tables.buckets.room, float(rates.max()), float(rates.min()), _EVENT_COST)

    def rivals(self, jumps: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(sparse.identity(jumps.shape[0], format="csr"))

    def pull_growth(self, held: np.ndarray, neutral: np.ndarray, advantage: float) -> np.ndarray:
        """The pull that is right if members are independent, spread evenly over the biases. On a star it is exact."""
        vacant = np.where(1 - held > _FEWEST_VACANCIES, 1 - held, min(_FEWEST_VACANCIES, 1 / advantage))
        excess = np.where(vacant < 0.5, 1 - neutral - vacant, held - neutral)  # each without losing its digits
        return np.log1p(np.maximum(excess, 0) / vacant) / math.log(advantage)

    def log_on_complete_graph(self, n: int, r: float) -> float:
        """Moran's (1 - 1/r) / (1 - r^-n), written so that no power overflows."""
        strength = abs(math.log(r))
        return math.log(math.expm1(-strength) / math.expm1(-n * strength)) - (r < 1) * (n - 1) * strength
