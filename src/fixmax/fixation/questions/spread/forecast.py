"""What a draw costs at a horizon, found by trials at shorter ones. Work that could take hours is refused."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.matrices import row_sums
from fixmax.runtime.effort import Effort

_EVENTS_IN_AN_HOUR = 3e11
_TRIAL_EVENTS = 5e6  # a twentieth of a second; a trial that takes more is not followed by a longer one
_LENGTHENING = 4  # of the horizon, from one trial to the next
TRIAL_DRAWS = 32


def events_in_a_draw(
    process: Process, horizon: float, trial: Callable[[float, np.ndarray], float], effort: Effort
) -> float:
    """Forecast the work of one draw. ``trial(time, stop)`` makes TRIAL_DRAWS draws to that time, and gives their work.

    The first trial ends at about the first event. Past the last one, the work is taken to grow with the time.
    """
    fastest = process.drift.pace * max(row_sums(weights).max() for weights in process.weights)
    time = min(horizon, 1 / fastest)
    while True:
        events = sum(effort.time_limit.run(trial, [time], "trial runs"))
        if time == horizon or events > _TRIAL_EVENTS or effort.time_limit.ended():
            return max(1.0, events / TRIAL_DRAWS * horizon / time)
        time = min(horizon, _LENGTHENING * time)


def most_events(effort: Effort) -> float:
    """Give the work past which a question is refused. A user who has set a time limit gets what it allows."""
    return np.inf if effort.time_limit.limited else _EVENTS_IN_AN_HOUR


@contextmanager
def refusing_hours(process: Process, horizon: float, effort: Effort) -> Iterator[None]:
    """Turn a sampler's giving up at ``most_events`` into the user's error."""
    try:
        yield
    except TooCostly:
        raise too_long(process, horizon, effort.rtol) from None


def too_long(process: Process, horizon: float, rtol: float | None = None) -> InputError:
    """Make the error for work that could take hours. ``rtol`` is given if a larger one would make the work less."""
    if rtol is None:
        message = f"At a horizon of {horizon:g}, this could take hours. Ask for a shorter one, or give --max-seconds."
    else:
        message = (
            f"At a horizon of {horizon:g} and with --rtol {rtol:g}, this could take hours. "
            "Ask for a shorter horizon or a larger --rtol, or give --max-seconds."
        )
    if process.influences:
        message += " The long run itself, --horizon inf, is often quick." * (horizon < np.inf)
    elif process.drift.connectivity.roots == 1:
        message += (
            " In the long run, the share is the fixation probability, which `estimate` gives and `select` raises with "
            "no horizon."
        )
    return InputError(message)
