"""How long a Markov chain spends in each state of a group before it leaves the group.

This is the elimination of ``elimination.py`` on whole blocks of states, so that matrix products do the work, many
times faster. Nothing is subtracted here either, so tiny values keep their digits.
"""

from collections.abc import Callable

import numpy as np


def sojourn_times(rates: np.ndarray, leaks: np.ndarray, check: Callable[[], None] = lambda: None) -> np.ndarray:
    """Give the matrix whose entry [i, j] is the mean time spent in j, from a start in i. It overwrites ``rates``.

    ``rates[i, j]`` is the rate from i to j, with the diagonal ignored, and ``leaks[i]`` is the rate from i out of
    the group. ``check`` is called often, and may raise to end the work.
    """
    if len(rates) == 1:
        rates[0, 0] = 1 / leaks[0]
        return rates
    check()
    half = len(rates) // 2
    # Four views, each of which turns from rates into times in place.
    first = rates[:half, :half]
    across = rates[:half, half:]
    back = rates[half:, :half]
    second = rates[half:, half:]
    # The first half alone, for which a move to the second is one more way out.
    sojourn_times(first, leaks[:half] + across.sum(axis=1), check)
    arrivals = first @ across  # the chance of coming out at each state of the second half
    detours = back @ first  # time in the first half, for each unit of time in the second
    # The second half alone, with each detour as a direct move.
    second += back @ arrivals
    sojourn_times(second, leaks[half:] + detours @ leaks[:half], check)
    # Put the halves together: a start in the first arrives in the second, and time in the second brings detours.
    across[:] = arrivals @ second
    back[:] = second @ detours
    check()
    first += across @ detours
    return rates
