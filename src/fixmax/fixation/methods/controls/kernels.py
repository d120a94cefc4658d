"""The compiled loop of runs with controls.

There are two measures of the mutants, both from 0 to 1: their mass, and their share of the nodes. Each has a control
for a straight line and for several of Moran's curves, weighted by that curve's slope. The slopes are held fixed while
a run stays within a narrow *window*, so that a stepper has only to add up its luck.

**Roulette.** Where a proven bound leaves little at stake, a run is ended by the toss of a coin, and counts double if
it goes on. Its loss then has the same mean. The luck of those tosses joins the controls. A curve that has more
left to rise than is at stake is scaled down to that, or its control would be a gambler's doubling, with the mean 0 only
thanks to runs that are never seen.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fixmax.runtime.compiled import call, inlined, kernel
from fixmax.runtime.draws import Word, next_uniform, stopped

CURVES = 5  # for each measure; each has twice the exponent of the one before
# The columns of a run's row. Its controls follow them.
LOSS = 0  # its weight if it died out
DOUBT = 1  # the most that it could yet lose, if it was cut short
COLUMNS = 2 + 2 * (1 + CURVES)

_WINDOW = 0.025  # over the lowest exponent, in which the middle curve's slope changes by a tenth
_FAR_WINDOW = 1 / 32  # of the measure itself, where that is wider
_FALL_FOR_A_TOSS = 2  # the stake falls by this while the weight doubles, so their product stays under 1


class Window(NamedTuple):
    """A stepper returns as soon as the run is at one of these limits, or past it."""

    low_level: int
    high_level: int
    fewest_mutants: int
    most_mutants: int
    most_events: int


class Stepper(NamedTuple):
    """A way to run the process. A *run* is a named tuple of its own, with ``level``, ``mutants`` and ``events``."""

    start: Any  # (tables, state, seeds, placing, rng) -> rng, run
    advance: Any  # (tables, state, run, window, rng, stop) -> rng, run, the luck in the level, the luck in the mutants
    clear: Any  # (tables, state, run) -> the events that it took to remove all mutants
    tables: Any


class Curves(NamedTuple):
    n: int
    top: int  # the level of all nodes; a level is a mass in whole numbers, so that it has no rounding error
    exponents: np.ndarray  # the lowest one of each measure
    scales: np.ndarray  # by measure and curve: the factor that makes it rise by 1 in all
    is_mirrored: bool  # the residents are the fitter type, so the curves start from the other end
    sure_exponent: float  # of the proven lower bound on fp, or 0


@kernel
def make_runs(
    stepper: Stepper,
    state: Any,
    seeds: np.ndarray,
    placing: np.ndarray,
    mean_level: float,
    curves: Curves,
    most_events: int,
    rows: np.ndarray,
    rng: Word,
    stop: np.ndarray,
) -> tuple[int, int]:
    """Make a run for each row, which must hold zeros. Give how many were begun, and their events.

    ``mean_level`` is that of the seeds, since random ones have luck too.
    A run is cut short after ``most_events``, or when ``stop`` is set. That is as good a stopping time as any.
    """
    events = 0
    mean_mass = mean_level / curves.top
    first_stake = math.exp(-curves.sure_exponent * mean_mass)
    for index in range(len(rows)):
        if stopped(stop):
            return index, events
        rng, run = call(stepper.start, stepper.tables, state, seeds, placing, rng)
        _add_controls(curves, rows, index, 0, mean_mass, first_stake, (run.level - mean_level) / curves.top, 0.0)
        weight = 1.0
        next_toss = 1 / _FALL_FOR_A_TOSS
        while 0 < run.level < curves.top and weight:
            mass = run.level / curves.top
            share = run.mutants / curves.n
            stake = math.exp(-curves.sure_exponent * mass)
            if stake < next_toss:
                next_toss /= _FALL_FOR_A_TOSS
                rng, uniform = next_uniform(rng)
                change = weight if uniform < 0.5 else -weight
                _add_controls(curves, rows, index, 0, mass, stake, 0.0, change)
                _add_controls(curves, rows, index, 1, share, stake, 0.0, change)
                weight += change
            elif run.events >= most_events or stopped(stop):
                rows[index, DOUBT] = weight * stake
                break
            else:
                low_level, high_level = _around(curves, 0, run.level, curves.top)
                fewest, most = _around(curves, 1, run.mutants, curves.n)
                window = Window(low_level, high_level, fewest, most, most_events)
                rng, run, in_level, in_mutants = call(stepper.advance, stepper.tables, state, run, window, rng, stop)
                _add_controls(curves, rows, index, 0, mass, stake, weight * in_level / curves.top, 0.0)
                _add_controls(curves, rows, index, 1, share, stake, weight * in_mutants / curves.n, 0.0)
        if run.level == 0:
            rows[index, LOSS] = weight
        events += run.events + call(stepper.clear, stepper.tables, state, run)
    return len(rows), events


@inlined
def _around(curves: Curves, measure: int, count: int, whole: int) -> tuple[int, int]:
    distance = whole - count if curves.is_mirrored else count
    width = 1 + int(max(_WINDOW * whole / curves.exponents[measure], _FAR_WINDOW * distance))
    return max(0, count - width), min(whole, count + width)


@inlined
def _add_controls(
    curves: Curves,
    rows: np.ndarray,
    index: int,
    measure: int,
    value: float,
    stake: float,
    luck: float,
    reweighting: float,
) -> None:
    """Add the change in a run's weight times what each curve has left to rise, as far as that was not expected."""
    if luck == 0 and reweighting == 0:
        return
    first = 2 + measure * (1 + CURVES)
    distance = 1 - value if curves.is_mirrored else value
    rows[index, first] += _change(1 - distance, 1.0, stake, luck, reweighting)
    exponent = curves.exponents[measure]
    power = math.exp(-exponent * distance)
    for curve in range(CURVES):
        scale = curves.scales[measure, curve]
        left = 1 - scale * (1 - power)
        rows[index, first + 1 + curve] += _change(left, scale * exponent * power, stake, luck, reweighting)
        exponent *= 2
        power *= power


@inlined
def _change(left: float, slope: float, stake: float, luck: float, reweighting: float) -> float:
    change = reweighting * left - luck * slope
    return change * stake / left if left > stake else change
