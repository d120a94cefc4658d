"""The policy for chains that score seed sets: how often to look at one, and for how long.

These numbers trade time against variance. None of them can bias an estimate. A chain's *window* is the time after its
burn-in, over which the looks are spread.
"""

import math

from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import Mixing
from fixmax.fixation.intervals import UNSEEN
from fixmax.fixation.sampling import HEADROOM, Sampler

# A look costs a few events, and is wasted if little has changed. Large sets change fast, and so does everything
# under a strong bias. The scale is empirical: the time for a given error is flat around it.
_SPACING_SCALE = 10
_SPACING_RANGE = 8  # looks are within this factor of one unit of time apart, and at least so many fit into a memory

SHORTEST_WINDOW = 2  # in burn-ins, so that at most a third of the work is discarded
_MOST_EVENTS = 2e7  # in one chain: a fifth of a second, so that threads share well and Ctrl-C leaves some to show
_FEWEST_EVENTS = 8000  # below this, starting a chain costs as much as running it


def scoring_schedule(mixing: Mixing, advantage: float, tol: float) -> Schedule:
    """Choose the burn-in and the looks for chains that score seed sets to within ``tol``."""
    spacing = look_spacing(mixing, advantage)
    looks = max(1, math.ceil(window(mixing, tol) / spacing))
    return Schedule(float(mixing.burn_in), spacing, looks)


def node_schedule(usual: Schedule) -> Schedule:
    """Respace the looks of a schedule for scoring every node, and keep its window.

    A member stays for one unit of time, so at that spacing few visits are missed or repeated.
    """
    return Schedule(usual.burn_in, 1.0, math.ceil(usual.samples * usual.spacing))


def look_spacing(mixing: Mixing, advantage: float) -> float:
    """Choose the time from one look to the next."""
    wanted = _SPACING_SCALE / math.sqrt(mixing.size) / advantage**2
    return max(1 / _SPACING_RANGE, min(_SPACING_RANGE, wanted, mixing.memory / _SPACING_RANGE))


def window(mixing: Mixing, tol: float) -> float:
    """Choose how long a chain is watched after its burn-in."""
    if not mixing.mixed:
        return mixing.burn_in
    shortest = SHORTEST_WINDOW * mixing.burn_in
    if (2 + SHORTEST_WINDOW) * mixing.burn_in_events > _MOST_EVENTS:
        return shortest
    # Each chain must last so many memories, for the first round of chains together to rule out rare states.
    blocks = UNSEEN / tol / Sampler.first
    wanted = min(HEADROOM * blocks * mixing.memory, _MOST_EVENTS / mixing.size)
    return max(wanted, shortest, _FEWEST_EVENTS / mixing.size)
