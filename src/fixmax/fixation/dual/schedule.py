"""The policy for chains that score seed sets: how often to look at one, and for how long.

These numbers trade time against variance. None of them can bias an estimate.
"""

import math

from fixmax.fixation.dual.kernels import Schedule
from fixmax.fixation.dual.pilot import Mixing
from fixmax.fixation.intervals import UNSEEN

FIRST_CHAINS = 32  # enough for the variance between them to be known to about a quarter

# A look costs a few events, and is wasted if little has changed. Large sets change fast, and so does everything
# under a strong bias. The scale is empirical: the time for a given error is flat around it.
_SPACING_SCALE = 10
_CLOSEST_LOOKS, _FARTHEST_LOOKS = 0.125, 8.0  # a member moves once in a unit of time
_FEWEST_LOOKS_IN_A_MEMORY = 8

_SHORTEST_WINDOW = 2  # in burn-ins, so that at most a third of the work is discarded
_COSTLY_BURN_IN = 5e6  # events; past this, chains stay short, so that an interrupted run has some to show
_MOST_EVENTS = 2e7  # in one chain: a fifth of a second, which still shares well between threads
_FEWEST_EVENTS = 8000  # below this, starting a chain costs as much as running it
_HEADROOM = 1.05  # so that the first chains end just within the tolerance, and not just outside


def scoring_schedule(mixing: Mixing, advantage: float, tol: float) -> Schedule:
    spacing = look_spacing(mixing, advantage)
    return Schedule(float(mixing.burn_in), spacing, max(1, math.ceil(window(mixing, tol) / spacing)))


def node_schedule(usual: Schedule) -> Schedule:
    """The same window. A member stays for one unit of time, and at that spacing few visits are missed or repeated."""
    return Schedule(usual.burn_in, 1.0, math.ceil(usual.samples * usual.spacing))


def look_spacing(mixing: Mixing, advantage: float) -> float:
    wanted = _SPACING_SCALE / math.sqrt(mixing.size) / advantage**2
    return max(_CLOSEST_LOOKS, min(_FARTHEST_LOOKS, wanted, mixing.memory / _FEWEST_LOOKS_IN_A_MEMORY))


def window(mixing: Mixing, tol: float) -> float:
    """How long a chain is watched after its burn-in."""
    if not mixing.mixed:
        return mixing.burn_in
    shortest = _SHORTEST_WINDOW * mixing.burn_in
    if mixing.burn_in_events > _COSTLY_BURN_IN:
        return shortest
    blocks = UNSEEN / tol / FIRST_CHAINS  # in each, for the first chains together to rule out rare states
    wanted = min(_HEADROOM * blocks * mixing.memory, _MOST_EVENTS / mixing.size)
    return max(wanted, shortest, _FEWEST_EVENTS / mixing.size)
