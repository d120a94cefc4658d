"""π by letting the walk run, from two unlike starts until they agree. A small residual would not expose a near-trap."""

import math

import numpy as np
from scipy import sparse

from fixmax.fixation.floats import ELIMINATION_ERROR, UNDERFLOW
from fixmax.fixation.neutral.work import Work
from fixmax.runtime.effort import HOPELESS_EVENTS

_STAYING = 0.2  # the walk is lazy, or on a periodic graph it would never settle
_STEPS_IN_A_ROUND = 20  # between comparisons, each of which costs about a step
_FEW_STEPS = 1000  # cost about as much as bypassing the nodes would
_MOST_STEPS = 10_000  # unless they would be hopelessly slow


class Iteration:
    def __init__(self, walk: sparse.csr_array) -> None:
        n = walk.shape[0]
        self._step = sparse.csr_array((1 - _STAYING) * walk.T + _STAYING * sparse.identity(n))
        self.law, self._other = np.ones(n), np.random.default_rng(0).exponential(size=n) ** 2
        self._steps, self._gap = 0, math.inf

    def settles_soon(self) -> Work[bool]:
        """Gives up once the pace shows that a few steps will not do."""
        while self._gap >= ELIMINATION_ERROR:
            before = self._gap
            yield from self._round()
            rounds_left = (_FEW_STEPS - self._steps) / _STEPS_IN_A_ROUND
            forecast = self._gap * min(1.0, self._gap / before) ** rounds_left
            # Even if it is far from settled, the law needs some steps to point at a heavy node.
            if self._steps >= _FEW_STEPS / 5 and forecast >= ELIMINATION_ERROR:
                return False
        return True

    def settles_at_all(self) -> Work[bool]:
        most_steps = max(_FEW_STEPS, min(_MOST_STEPS, HOPELESS_EVENTS // self._step.nnz))
        while self._gap >= ELIMINATION_ERROR and self._steps < most_steps:
            yield from self._round()
        return self._gap < ELIMINATION_ERROR

    def _round(self) -> Work[None]:
        for _ in range(_STEPS_IN_A_ROUND):
            self.law, self._other = self._step @ self.law, self._step @ self._other
            yield
        self._steps += _STEPS_IN_A_ROUND
        first, second = self.law / self.law.sum(), self._other / self._other.sum()
        self._gap = float(np.max(np.abs(first - second) / (first + second + UNDERFLOW / ELIMINATION_ERROR)))
