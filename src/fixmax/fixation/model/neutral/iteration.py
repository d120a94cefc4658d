"""The stationary law by power iteration: step two unlike distributions forward until they agree.

One distribution that has stopped changing would prove nothing, since it may be leaking very slowly into a near-trap.
"""

import math

import numpy as np
from scipy import sparse

from fixmax.fixation.model.neutral.work import Work
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, UNDERFLOW
from fixmax.runtime.effort import HOPELESS_EVENTS

_STAYING = 0.2  # the walk is lazy, or on a periodic graph it would never settle
_STEPS_IN_A_ROUND = 20  # between comparisons, each of which costs about a step
_FEW_STEPS = 1000  # cost about as much as bypassing the nodes would
_MOST_STEPS = 10_000  # unless they would be hopelessly slow


class Iteration:
    """A power iteration in progress. Once it has settled, ``law`` is the stationary law, up to a factor."""

    def __init__(self, walk: sparse.csr_array) -> None:
        n = walk.shape[0]
        self._step = sparse.csr_array((1 - _STAYING) * walk.T + _STAYING * sparse.identity(n))
        self.law = np.ones(n)
        self._other = np.random.default_rng(0).exponential(size=n) ** 2
        self._steps = 0
        self._gap = math.inf  # the largest relative difference between the two distributions

    def settles_soon(self) -> Work[bool]:
        """Iterate, and tell whether the law settled. Give up once the pace shows that a few steps will not do."""
        while self._gap >= ELIMINATION_ERROR:
            before = self._gap
            yield from self._round()
            rounds_left = (_FEW_STEPS - self._steps) / _STEPS_IN_A_ROUND
            shrinkage = min(1.0, self._gap / before)
            forecast = self._gap * shrinkage**rounds_left
            # Even if it is far from settled, the law needs some steps to point at a heavy node.
            if self._steps >= _FEW_STEPS / 5 and forecast >= ELIMINATION_ERROR:
                return False
        return True

    def settles_at_all(self) -> Work[bool]:
        """Iterate for as long as is affordable, and tell whether the law settled."""
        most_steps = max(_FEW_STEPS, min(_MOST_STEPS, HOPELESS_EVENTS // self._step.nnz))
        while self._gap >= ELIMINATION_ERROR and self._steps < most_steps:
            yield from self._round()
        return self._gap < ELIMINATION_ERROR

    def _round(self) -> Work[None]:
        """Take a round of steps, and then measure the gap."""
        for _ in range(_STEPS_IN_A_ROUND):
            self.law = self._step @ self.law
            self._other = self._step @ self._other
            yield
        self._steps += _STEPS_IN_A_ROUND
        first = self.law / self.law.sum()
        second = self._other / self._other.sum()
        scale = first + second + UNDERFLOW / ELIMINATION_ERROR  # entries that have underflowed need not agree
        self._gap = float(np.max(np.abs(first - second) / scale))
