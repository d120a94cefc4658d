"""The one loop that weighs samplers against each other, and falls back from one to the next."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fixmax.fixation.choice.methods import Answering
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.intervals import Estimate
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.effort import Effort

_SHARE_IF_NOT_FINAL = 0.85  # of a time limit; a sampler that is only a fallback gains little from more than the rest


class Turn(NamedTuple):
    """One try that a sampler gets before the later ones."""

    allowance: float = math.inf  # the events past which a later sampler is forecast to be cheaper
    is_final: bool = True  # if not, the later ones try too where its estimates miss the absolute tolerance


Turns = Callable[[Process, Sequence[Any], Effort], Iterable[Turn]]


def weigh(
    rivals: Iterable[tuple[Answering, Turns]], last: Answering, process: Process, starts: Sequence[Any], effort: Effort
) -> list[Any]:
    """Give each rival its turns, and ``last`` the question if none has settled it."""
    rough: list[Estimate] = []  # the narrowest so far
    for sampler, turns in rivals:
        least_events = 0.0
        for index, turn in enumerate(turns(process, starts, effort)):
            if turn.allowance < least_events:
                break
            own_effort = effort.child("again", index) if index else effort
            if not turn.is_final:
                own_effort = own_effort.share(_SHARE_IF_NOT_FINAL)
            limit = {"allowance": turn.allowance} if turn.allowance < math.inf else {}
            try:
                found = sampler(process, starts, own_effort, **limit)
            except TooCostly as trial:
                least_events = trial.least_events
                if trial.so_far and len(starts) == 1:
                    rough = _narrower(rough, [trial.so_far], effort)
                continue
            rough = _narrower(rough, found, effort)
            if turn.is_final or effort.time_limit.ended() or all(each.reach <= effort.tol for each in rough):
                return rough
    return _narrower(rough, last(process, starts, effort), effort)


def _narrower(earlier: list[Estimate], later: list[Any], effort: Effort) -> list[Any]:
    """Keep each later answer, unless it falls short and the earlier one is the narrower."""
    reason = effort.time_limit.ended()
    kept = list(later)
    for index, (old, new) in enumerate(zip(earlier, later, strict=False)):
        if new.notice and old.half_width < new.half_width:
            notice = f"{reason}, so the interval is wider than was asked." if reason and old.notice else old.notice
            kept[index] = replace(old, notice=notice)
    return kept
