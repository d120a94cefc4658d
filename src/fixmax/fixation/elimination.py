"""Markov chains solved without a subtraction, so that 1e-60 comes out as accurately as 0.5.

This is the method of Grassmann, Taksar and Heyman: a state's total rate is summed from its exits, never
found as a difference. ``rates[i, j]`` is the rate from i to j, the diagonal is ignored, and the array is used up.
"""

import numpy as np

from fixmax.runtime.compiled import kernel


@kernel
def _eliminate(rates: np.ndarray, rewards: np.ndarray, kept: int) -> np.ndarray:
    """Bypass each state from the last down to ``kept``. Gives the total rate at which each is left."""
    size = len(rates)
    totals = np.zeros(size)
    for state in range(size - 1, kept - 1, -1):
        exits = rates[state]
        totals[state] = exits[:state].sum()
        # A band matrix with a few full columns on the left keeps that shape, so the gap can be skipped.
        first = kept
        while first < state and exits[first] == 0:
            first += 1
        band = exits[first:state]
        for source in range(state):
            if rates[source, state] == 0:
                continue
            share = rates[source, state] / totals[state]
            rewards[source] += share * rewards[state]
            for target in range(kept):
                rates[source, target] += share * exits[target]
            row = rates[source, first:state]
            for target in range(len(band)):
                row[target] += share * band[target]
    return totals


@kernel
def absorb(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With states 0 and 1 absorbing: from each state, the chance of ending in 1, and the mean time to the end."""
    size = len(rates)
    times, chances = np.ones(size), np.zeros(size)
    times[:2], chances[1] = 0, 1
    totals = _eliminate(rates, times, np.int64(2))
    for state in range(2, size):
        for target in range(state):
            chances[state] += rates[state, target] * chances[target]
            times[state] += rates[state, target] * times[target]
        chances[state] = min(chances[state] / totals[state], 1.0)
        times[state] /= totals[state]
    return chances, times


@kernel
def stationary(rates: np.ndarray) -> np.ndarray:
    """The stationary law of a chain in which every state can reach state 0."""
    totals = _eliminate(rates, np.zeros(len(rates)), np.int64(1))
    law = np.ones(len(rates))
    for state in range(1, len(rates)):
        inflow = 0.0
        for source in range(state):
            inflow += law[source] * rates[source, state]
        law[state] = inflow / totals[state]
        if law[state] > 1e100:  # a long one-way drift would overflow
            for source in range(state + 1):
                law[source] /= law[state]
    return law / law.sum()
