"""The paper's rule: a uniform node copies a parent that is drawn by weight times fitness."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from fixmax.fixation.rules import death_birth_kernels as kernels
from fixmax.fixation.rules.rule import DualRule, Moves, Steps
from fixmax.matrices import of_each_copier, row_sums
from fixmax.network import Network
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.draws import coin_threshold

if TYPE_CHECKING:
    from fixmax.fixation.process import Process


class DeathBirth(DualRule):
    name = "death-birth"
    effective_size_offset = 2

    def rates(self, network: Network) -> sparse.csr_array:
        return network.transition

    def biases_by_arc(self, rates: sparse.csr_array, r: np.ndarray) -> tuple[Any, Any]:
        return of_each_copier(rates, r), 1.0

    @staticmethod
    def flip_rate(alike: Any, unlike: Any) -> Any:
        return unlike / (alike + unlike)

    def steps(self, process: Process) -> Steps:
        if np.ndim(process.r):
            return super().steps(process)
        return Steps(as_argument(kernels.take_steps), self._draws(process))

    def moves(self, process: Process) -> Moves:
        functions = as_argument(kernels.run_events), as_argument(kernels.overrules)
        return Moves(*functions, self._draws(process), process.n + 1, 1.0, 1.0)

    @staticmethod
    def _draws(process: Process) -> kernels.ParentDraws:
        advantages = np.atleast_1d(process.sides.advantage(process.r)).astype(float)
        thresholds = coin_threshold(1 - 1 / advantages)
        return kernels.ParentDraws(process.drift.parents, advantages.max(), thresholds.max(), advantages, thresholds)

    def undirected_law(self, network: Network) -> np.ndarray:
        return row_sums(network.in_weights)

    def rivals(self, jumps: sparse.csr_array) -> sparse.csr_array:
        return jumps

    def pull_growth(self, held: np.ndarray, neutral: np.ndarray, advantage: float) -> np.ndarray:
        return (held - neutral) / (1 - 1 / advantage)

    def log_on_complete_graph(self, n: int, r: float) -> float:
        """(n-1)/n · (1 - 1/r) / (1 - r^(1-n)), written so that no power overflows."""
        strength = abs(math.log(r))
        above_one = (n - 1) / n * math.expm1(-strength) / math.expm1(-(n - 1) * strength)
        return math.log(above_one) - (r < 1) * (n - 2) * strength
