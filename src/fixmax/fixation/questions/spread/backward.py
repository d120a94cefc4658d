"""The spread from the dual. Start it from one uniform node, and run it until the horizon.

That node is then of the fitter type exactly if one of the set's members was so at the start. So for r ≥ 1 the share
is the chance that the set meets the seeds, and below 1 the chance that it lies within them. The sets are independent.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.sets import Sets, mutant_chances
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.rules.members import ABSENT, OUTER
from fixmax.fixation.model.rules.rule import Moves
from fixmax.fixation.questions.spread import forecast
from fixmax.fixation.questions.spread.curves import Curve, CurveSampler, Outlook, Totals, goals_for
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.compiled import call, kernel
from fixmax.runtime.draws import NO_CAP, ONE, U64, Word, next_word, stopped, wide_multiply
from fixmax.runtime.effort import PILOT_SHARE, Effort
from fixmax.runtime.time_limit import Batch, batches_of

_EVENTS_FOR_A_LOOK = 3  # at one set, beside one for each member
_PILOT_EVENTS = 1e7
# With these, the pilot sees each node that is worth a hundred others several times. More would hardly gain.
_FEWEST_PILOT_DRAWS = 2000
_NODES_FOR_A_PILOT_DRAW = 10


class Pilot(NamedTuple):
    """Draws that enter no estimate. There are none if one alone would take long."""

    sets: Sets
    events_in_a_draw: float


def draw_sets(
    process: Process, horizons: Sequence[float], count: int, word: np.uint64, stop: np.ndarray, room: int = NO_CAP
) -> Sets:
    """Make so many draws. They end early if ``stop`` is set, or once they have over ``room`` members."""
    moves = _moves_of(process)
    spans = process.drift.pace * np.diff(horizons, prepend=0.0)
    sizes = np.empty((count, len(horizons)), np.int32)
    members, made, events = _collect(
        moves.run_events, moves.tables, moves.room, process.n, spans, sizes, room, word, stop
    )
    looks = _EVENTS_FOR_A_LOOK * made * len(horizons) + len(members)
    return Sets(members, sizes[:made], moves.event_cost * events + looks)


@kept
def _moves_of(process: Process) -> Moves:
    return process.dual_moves()


@kernel
def _collect(
    run_events: Any,
    tables: Any,
    room_for_a_set: int,
    n: int,
    spans: np.ndarray,
    sizes: np.ndarray,
    room: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[np.ndarray, int, int]:
    """Fill in ``sizes``, and give the members, the number of draws that were finished, and the events."""
    members = np.empty(room_for_a_set, np.uint32)
    status = np.zeros(n, np.uint8)
    stored = np.empty(sizes.size, np.int32)
    filled = 0
    events = 0
    for draw in range(len(sizes)):
        filled_before = filled
        rng, word = next_word(rng)
        members[0] = wide_multiply(word, U64(n))[0]
        status[members[0]] = OUTER
        size = ONE
        for horizon in range(len(spans)):
            rng, size, done = call(run_events, tables, members, status, size, rng, spans[horizon], stop)
            events += done
            count = int(np.int64(size))
            if filled + count > len(stored):
                larger = np.empty(2 * (filled + count), np.int32)
                for index in range(filled):
                    larger[index] = stored[index]
                stored = larger
            for index in range(count):
                stored[filled + index] = members[index]
            filled += count
            sizes[draw, horizon] = count
        for index in range(size):
            status[members[index]] = ABSENT
        if stopped(stop):
            return stored[:filled_before], draw, events
        if filled > room:
            return stored[:filled], draw + 1, events
    return stored[:filled], len(sizes), events


@kept
def pilot_of(process: Process, horizons: tuple[float, ...], effort: Effort) -> Pilot:
    """Find what a draw costs, and make as many as a tenth of a second allows."""
    effort = effort.child("pilot").share(PILOT_SHARE)
    (word,) = effort.stream.child("trial").words(1)

    def trial(time: float, stop: np.ndarray) -> float:
        return draw_sets(process, [time], forecast.TRIAL_DRAWS, word, stop).events

    cost = forecast.events_in_a_draw(process, horizons[-1], trial, effort)
    count = int(min(_PILOT_EVENTS / cost, _FEWEST_PILOT_DRAWS + process.n / _NODES_FOR_A_PILOT_DRAW))
    batches = batches_of(count, cost, effort.stream)
    drawn = effort.time_limit.run(lambda batch, stop: draw_sets(process, horizons, *batch, stop), batches, "trial runs")
    sets = Sets.joined(drawn, len(horizons))
    return Pilot(sets, sets.events / len(sets.sizes) if len(sets.sizes) else cost)


def events_needed(process: Process, outlook: Outlook, effort: Effort) -> float:
    """Forecast the work for one outlook from the pilot. A share that the pilot did not see is taken as one node."""
    pilot = pilot_of(process, outlook.horizons, effort)
    chances = mutant_chances(process, outlook.seeds, pilot.sets)
    if len(chances) < CurveSampler.first:
        means = np.array([0.5])
        variances = means * (1 - means)
    else:
        means = np.maximum(chances.mean(axis=0), 1 / process.n)
        variances = np.where(chances.any(axis=0), chances.var(axis=0), means)
    goals, _ = goals_for(means, process.n, effort)
    draws = np.max(1.96**2 * variances / goals**2 + UNSEEN * np.maximum(means, 1 - means) / goals)
    return float(max(draws, CurveSampler.first) * pilot.events_in_a_draw)


def curves(process: Process, outlooks: Sequence[Outlook], effort: Effort) -> list[Curve]:
    """Estimate the curves of all outlooks on the same draws."""
    horizons = outlooks[0].horizons
    allowance = forecast.most_events(effort)
    cost = pilot_of(process, horizons, effort).events_in_a_draw
    # Only a forecast that rests on no sample is acted on at once. The sampler soon has a better one.
    if cost > _PILOT_EVENTS / CurveSampler.first and events_needed(process, outlooks[0], effort) > allowance:
        raise TooCostly
    return _DualSets(process, outlooks, cost, effort.child("dual")).curves(allowance)


class _DualSets(CurveSampler):
    """A draw is the dual from one node, looked at at each horizon."""

    noun = "samples of the dual"
    method = "dual"

    def __init__(self, process: Process, outlooks: Sequence[Outlook], cost: float, effort: Effort) -> None:
        super().__init__(process, (len(outlooks), len(outlooks[0].horizons)), cost, effort)
        self.outlooks = outlooks

    def run(self, count: int, effort: Effort) -> list[Totals]:
        horizons = self.outlooks[0].horizons

        def run_batch(batch: Batch, stop: np.ndarray) -> Totals:
            sets = draw_sets(self.process, horizons, *batch, stop)
            chances = [mutant_chances(self.process, outlook.seeds, sets) for outlook in self.outlooks]
            return Totals.of(np.array(chances), sets.events)

        return effort.time_limit.run(run_batch, batches_of(count, self.cost(), effort.stream), "sampling sets")
