"""Markov chains solved without a subtraction, so that 1e-60 comes out as accurately as 0.5.

This is the method of Grassmann, Taksar and Heyman: a state's total rate is summed from its exits, never
found as a difference. To *bypass* a state is to remove it, and to send whatever entered it straight on to its exits.
States are bypassed from the last down, and the answers are then filled in from the first up.

In every function, ``rates[i, j]`` is the rate from i to j, the diagonal is ignored, and the array is used up.
"""

import numpy as np

from fixmax.runtime.compiled import kernel

_RESCALE_ABOVE = 1e100  # or a long one-way drift would overflow


@kernel
def bypass(rates: np.ndarray, rewards: np.ndarray, totals: np.ndarray, kept: int, start: int, end: int) -> None:
    """Bypass the states from ``end - 1`` down to ``start``, and note in ``totals`` the rate at which each is left.

    The states from ``end`` on have been bypassed already, and the first ``kept`` never will be. ``rewards`` has what
    each state earns in a unit of time, and a bypassed state's earnings are credited to the states that lead to it.
    """
    for state in range(end - 1, start - 1, -1):
        exits = rates[state]
        total = 0.0
        for target in range(state):
            total += exits[target]
        totals[state] = total
        # A band matrix with a few full columns on the left keeps that shape, so the gap can be skipped.
        first = kept
        while first < state and exits[first] == 0:
            first += 1
        band = exits[first:state]
        # Share out each rate into this state among the state's exits.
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


def absorb(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each state's chance of ending in state 1, and its mean time to the end, where 0 and 1 are absorbing."""
    size = len(rates)
    times = np.ones(size)
    times[:2] = 0
    chances = np.zeros(size)
    chances[1] = 1
    totals = np.zeros(size)
    bypass(rates, times, totals, 2, 2, size)
    substitute(rates, totals, chances, times)
    return chances, times


@kernel
def substitute(rates: np.ndarray, totals: np.ndarray, chances: np.ndarray, times: np.ndarray) -> None:
    """Fill in each bypassed state's chance and time, from those of the states before it."""
    for state in range(2, len(rates)):
        chance = chances[state]
        time = times[state]
        for target in range(state):
            chance += rates[state, target] * chances[target]
            time += rates[state, target] * times[target]
        chances[state] = min(chance / totals[state], 1.0)
        times[state] = time / totals[state]


def stationary(rates: np.ndarray) -> np.ndarray:
    """Give the stationary distribution of a chain in which every state can reach state 0."""
    totals = np.zeros(len(rates))
    bypass(rates, np.zeros(len(rates)), totals, 1, 1, len(rates))
    return law_after_bypassing(rates, totals)


def law_after_bypassing(rates: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Give the stationary distribution, once every state but 0 has been bypassed."""
    law = np.ones(len(rates))
    _balance(rates, totals, law)
    return law / law.sum()


@kernel
def _balance(rates: np.ndarray, totals: np.ndarray, law: np.ndarray) -> None:
    """Fill in ``law``, up to a factor, so that the flow into each state equals the flow out."""
    for state in range(1, len(rates)):
        inflow = 0.0
        for source in range(state):
            inflow += law[source] * rates[source, state]
        law[state] = inflow / totals[state]
        if law[state] > _RESCALE_ABOVE:
            for source in range(state + 1):
                law[source] /= law[state]
