"""How much can a state of the dual matter that is too rare for any chain to have seen?

An interval allows for 3.84 unseen *excursions* into such states. With nothing else known, each is taken to hold the
score at 0 or at 1 for a whole memory. On a large graph that caution costs far more than the variance does. So there,
the harm that an excursion can do is measured, as the *area* between its score and the usual one over time.

- **Above.** The dual is monotone, so no state can raise the score by more than the set of all nodes does. A trial adds
  all nodes to a settled set, and follows both.
- **Below.** The worst state is a lone member, but a large set does not lose all its members at once. A part of the
  graph can empty, though, and the seeds may lie in one that is slow to fill again. That shows while the inner set
  grows: once it holds half of the members, its score lags for as long as it misses the seeds' part. A trial takes the
  area from then on. To that is added an allowance for a whole collapse, which is the full one in a small set.

Both areas are in memories, so that they take the place of the distance to 0 or 1 in ``intervals.margin``.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.pilot import Mixing
from fixmax.fixation.methods.dual.sets import Sets, mutant_chances
from fixmax.fixation.methods.dual.walk import Walk, advance, start, walk_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules.members import ABSENT, INNER, OUTER
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import U64, Word, stopped
from fixmax.runtime.effort import PILOT_SHARE, Effort

CHEAP_EVENTS = 5e7  # half a second: caution that costs less is not worth a trial
# A part of the graph that holds so many members empties about once in e to this power. So a set of up to this size may
# collapse whole, and a larger one is taken to lose this many members' share.
MEMBERS_THAT_CAN_VANISH = 30
_FEWEST_TRIALS = 4
_MOST_TRIALS = 32
_LOOKS_IN_A_MEMORY = 24  # the areas are then overstated by at most a look's worth
_FIRST_LOOK = 0.25  # after all nodes are added; the set shrinks fastest at first, and each look comes later by
_LATER_LOOK = 1.25  # this factor


class Excursions(NamedTuple):
    """The areas for each seed set, and the shares of the distance to 1 or 0 that are added to them."""

    above: np.ndarray
    below: np.ndarray
    share_above: float
    share_below: float
    scores: np.ndarray  # rough, for planning

    def room_above(self, distance_to_one: np.ndarray) -> np.ndarray:
        return np.minimum(distance_to_one, self.above + self.share_above * distance_to_one)

    def room_below(self, distance_to_zero: np.ndarray) -> np.ndarray:
        return np.minimum(distance_to_zero, self.below + self.share_below * distance_to_zero)

    @property
    def largest_room(self) -> float:
        """About the most room that any interval must allow, on either side."""
        return float(max(self.room_above(1 - self.scores).max(), self.room_below(self.scores).max()))


# Nothing is known, so an excursion may go all the way to 0 or 1.
UNMEASURED = Excursions(np.ones(1), np.ones(1), 1.0, 1.0, np.zeros(1))


def excursions_of(
    process: Process, sets: Sequence[Seeds], mixing: Mixing, spacing: float, effort: Effort
) -> Excursions:
    """Measure the areas, if that is worth while. ``spacing`` is the time between the looks of the scoring chains."""
    walk = walk_of(process)
    memories = UNSEEN / effort.tol  # that the chains need if nothing is measured
    # Below r = 1, fp is itself the chance of a collapse.
    if not (mixing.mixed and process.sides.favours_mutants):
        return UNMEASURED
    if memories * mixing.memory * mixing.size * walk.event_cost < CHEAP_EVENTS:
        return UNMEASURED

    # A trial takes two memories, and n trials leave 1/n of the caution. This number makes the sum least.
    count = int(np.clip(math.sqrt(memories / 2), _FEWEST_TRIALS, _MOST_TRIALS))
    effort = effort.child("excursions").share(PILOT_SHARE)

    def trial(word: np.uint64, stop: np.ndarray) -> np.ndarray | None:
        areas = _trial(process, sets, mixing, word, stop)
        return None if stop[0] else areas

    trials = []
    for areas in effort.time_limit.run(trial, list(effort.stream.words(count)), "pilot chains"):
        if areas is None:
            break  # to keep later ones would favour the quick
        trials.append(areas)
    if not trials:
        return UNMEASURED
    above, below, scores = np.mean(trials, axis=0)
    # One more trial might have been the worst possible, and an excursion that is seen at all lasts one look.
    share = 1 / len(trials) + spacing / mixing.memory
    return Excursions(above, below, share, share + MEMBERS_THAT_CAN_VANISH / mixing.size, scores)


def _trial(process: Process, sets: Sequence[Seeds], mixing: Mixing, word: np.uint64, stop: np.ndarray) -> np.ndarray:
    """Give three rows with an entry for each seed set: the area above, the area below, and a score."""
    walk = walk_of(process)
    longest_span = mixing.memory / _LOOKS_IN_A_MEMORY
    even_spans = np.full(math.ceil(mixing.burn_in / longest_span), longest_span)
    early_looks = max(0, math.ceil(math.log(longest_span / _FIRST_LOOK, _LATER_LOOK)))
    growing_spans = np.r_[0.0, _FIRST_LOOK * _LATER_LOOK ** np.arange(early_looks), even_spans]

    def follow(spans: np.ndarray, rng: np.uint64, size: int) -> tuple[np.uint64, Sets, Sets]:
        sizes = np.zeros((2, len(spans)), np.int32)
        rng, looks, stored, is_marked = _watch(walk, members, status, U64(size), rng, spans, sizes, stop)
        return U64(rng), Sets(stored[is_marked], sizes[0, :looks], 0), Sets(stored, sizes[1, :looks], 0)

    def area(inner: Sets, outer: Sets, spans: np.ndarray, first_look: int) -> np.ndarray:
        """Sum the gap from this look on. Each look stands for the span after it, and the last for a memory."""
        lasting = np.r_[spans[1 : len(outer.sizes)] / mixing.memory, 1.0]
        gaps = [mutant_chances(process, seeds, outer) - mutant_chances(process, seeds, inner) for seeds in sets]
        return np.array(gaps)[:, first_look:] @ lasting[first_look:]

    rng, members, status = start(walk, word)
    rng, inner, outer = follow(even_spans, U64(rng), process.n)
    last_under_half = max(0, int(np.count_nonzero(2 * inner.sizes < outer.sizes)) - 1)
    below = area(inner, outer, even_spans, last_under_half)

    # The settled set becomes the inner one, and all other nodes join the outer.
    status[:] = np.where(status == ABSENT, OUTER, INNER)
    members[: process.n] = np.arange(process.n)
    _, inner, outer = follow(growing_spans, rng, process.n)
    above = area(inner, outer, growing_spans, 0)
    return np.array([above, below, [mutant_chances(process, seeds, inner).mean() for seeds in sets]])


@kernel
def _watch(
    walk: Walk,
    members: np.ndarray,
    status: np.ndarray,
    size: Word,
    rng: Word,
    spans: np.ndarray,
    sizes: np.ndarray,
    stop: np.ndarray,
) -> tuple[Word, int, np.ndarray, np.ndarray]:
    """Look at a chain after each span, until it has merged. ``sizes`` gets the inner set's sizes, and the outer's.

    Give the random state, the number of looks, the members at each look end to end, and which of them are marked.
    """
    stored = np.empty(0, np.int32)
    is_marked = np.empty(0, np.bool_)
    filled = 0
    looks = 0
    while looks < len(spans):
        rng, size, _ = advance(walk, members, status, size, rng, spans[looks], stop)
        count = int(np.int64(size))
        if filled + count > len(stored):
            more_stored = np.empty(2 * (filled + count), np.int32)
            more_marked = np.empty(2 * (filled + count), np.bool_)
            for index in range(filled):
                more_stored[index] = stored[index]
                more_marked[index] = is_marked[index]
            stored = more_stored
            is_marked = more_marked
        for index in range(count):
            stored[filled] = members[index]
            is_marked[filled] = status[members[index]] == INNER
            sizes[0, looks] += is_marked[filled]
            filled += 1
        sizes[1, looks] = count
        looks += 1
        if sizes[0, looks - 1] == count or stopped(stop):
            break
    return rng, looks, stored[:filled], is_marked[:filled]
