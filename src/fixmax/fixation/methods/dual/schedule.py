"""The policy for chains that score seed sets: how often to look at one, and for how long.

These numbers trade time against variance. None of them can bias an estimate. A chain's *window* is the time after its
burn-in, over which the looks are spread.
"""

import math

from fixmax.fixation.methods.dual.kernels import Schedule
from fixmax.fixation.methods.dual.pilot import Mixing
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.fixation.shared.sampling import HEADROOM, Sampler

# A look costs a few events, and is wasted if little has changed. Large sets change fast, and so does everything
# under a strong bias. The scale is empirical: the time for a given error is flat around it.
_SPACING_SCALE = 10
_SPACING_RANGE = 8.0  # looks are within this factor of one unit of time apart, and at least so many fit into a memory

SHORTEST_WINDOW = 2  # in burn-ins, so that at most a third of the work is discarded
_MOST_EVENTS = 2e7  # in one chain: a fifth of a second, so that threads share well and Ctrl-C leaves some to show
_FEWEST_EVENTS = 8000  # below this, starting a chain costs as much as running it
_FEWEST_CHAINS = 8  # in the first round; Student's margin is then a fifth wider than it could be


def first_round(events_in_a_chain: float) -> int:
    """Choose the number of chains to start with. Of long ones there are fewer, so that there is an answer sooner."""
    affordable = Sampler.first * _MOST_EVENTS / events_in_a_chain
    return max(_FEWEST_CHAINS, min(Sampler.first, 2 * math.ceil(affordable / 2)))


def scoring_schedule(mixing: Mixing, spacing: float, tol: float) -> Schedule:
    """Choose the burn-in and the looks for chains that score seed sets to within ``tol``."""
    looks = max(1, math.ceil(window(mixing, tol) / spacing))
    return Schedule(float(mixing.burn_in), spacing, looks)


def node_schedule(usual: Schedule) -> Schedule:
    """Respace the looks of a schedule for scoring every node, and keep its window.

    A member stays for one unit of time, so at that spacing few visits are missed or repeated.
    """
    return Schedule(usual.burn_in, 1.0, math.ceil(usual.samples * usual.spacing))


def look_spacing(mixing: Mixing, advantage: float, event_cost: float) -> float:
    """Choose the time from one look to the next. Where an event is costly, so is each member of a look."""
    wanted = event_cost * _SPACING_SCALE / math.sqrt(mixing.size) / advantage**2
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
