"""Are the states of a process's twins few enough to solve for? That is judged by the solver's work and memory.

The seconds here are forecast from sizes alone, for one ordinary core. So the choice is the same on every machine.
"""

import math
from typing import NamedTuple

import numpy as np

from fixmax.fixation.choice.methods import EXACT_LIMIT, SMALL_GRAPH
from fixmax.fixation.methods.twins.classes import fewest_states_in_bits, twins_of
from fixmax.fixation.model.process import Process, kept
from fixmax.powers import power_of_ten
from fixmax.runtime.effort import Effort

_QUICK_SECONDS = 2.0  # about what sampling takes
_MOST_SECONDS = 120.0  # about what all configurations of the largest small graph take
_MOST_BYTES = 1.7e9  # which leaves room in 2 GB for the graph and the libraries
_MOST_BITS = 23  # more than 2^23 states would pass those limits, whatever the classes

# Measured costs. A level's *width* is its number of states.
_SECONDS_FOR_A_LEVEL = 1e-4
_SECONDS_FOR_A_STATE = 1.2e-5
_SECONDS_FOR_AN_ENTRY = 8e-9  # of a level's square matrix, for each class
_SECONDS_FOR_A_CUBED_WIDTH = 6e-11
_BYTES_FOR_A_LEVEL = 1500
_BYTES_FOR_A_COUNT = 100  # for each state and class
_BYTES_FOR_AN_ENTRY = 8
_WORKING_MATRICES = 4  # of the widest level, besides the one that is kept for each level


class _Cost(NamedTuple):
    seconds: float
    bytes: float


def can_solve(process: Process) -> bool:
    """Tell whether solving on the counts is within the limits, and quicker than solving for all configurations."""
    if process.n <= SMALL_GRAPH:
        return False
    most_seconds = _MOST_SECONDS
    if process.n <= EXACT_LIMIT:
        most_seconds = 2.0 ** (process.n - SMALL_GRAPH)  # a second on a small graph, and twice that for each node more
    cost = _cost(process)
    return cost.seconds <= most_seconds and cost.bytes <= _MOST_BYTES


def is_quick(process: Process, effort: Effort) -> bool:
    """Tell whether solving on the counts takes no longer than sampling would."""
    return _cost(process).seconds <= _QUICK_SECONDS


def too_large(process: Process) -> str:
    """Say why no exact solver takes this process, as the end of a sentence that starts with the method's name."""
    limit = f"takes up to {EXACT_LIMIT} nodes, and this graph has {process.n:,}"
    sizes = twins_of(process).sizes
    if len(sizes) == process.n:
        return f"{limit}. It takes more if they fall into a few classes of twins, but no two of these are twins"
    log10_states = float(np.log10(sizes + 1).sum())
    states = f"{round(10**log10_states):,}" if log10_states < 9 else power_of_ten(log10_states)
    return (
        f"{limit}. It takes more if they fall into a few classes of twins, but the {len(sizes):,} classes here "
        f"have {states} states, which would need too much time or memory"
    )


@kept
def _cost(process: Process) -> _Cost:
    if fewest_states_in_bits(process.network) > _MOST_BITS:
        return _Cost(math.inf, math.inf)
    sizes = twins_of(process).sizes
    if np.log2(sizes + 1).sum() > _MOST_BITS:
        return _Cost(math.inf, math.inf)
    widths = np.ones(1)
    for size in sizes:
        widths = np.convolve(widths, np.ones(size + 1))
    states = widths.sum()
    entries = (widths**2).sum()
    seconds = (
        _SECONDS_FOR_A_LEVEL * len(widths)
        + _SECONDS_FOR_A_STATE * states
        + _SECONDS_FOR_AN_ENTRY * entries * len(sizes)
        + _SECONDS_FOR_A_CUBED_WIDTH * (widths**3).sum()
    )
    memory = (
        _BYTES_FOR_A_LEVEL * len(widths)
        + _BYTES_FOR_A_COUNT * states * len(sizes)
        + _BYTES_FOR_AN_ENTRY * (entries + _WORKING_MATRICES * widths.max() ** 2)
    )
    return _Cost(float(seconds), float(memory))
