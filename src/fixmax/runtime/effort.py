"""How hard to work on a question: the accuracy to reach, and the random numbers, threads and time to use.

The question itself is a ``Process``. fp is a fixation probability. An event is one step of the dual, the process that
traces ancestors backwards in time, and is the unit in which all methods count their work.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

# Work is counted in events of the dual, and not in seconds, so that a result depends on the random stream alone.
SPARE_EVENTS = 5e8  # a few seconds: what a relative accuracy may cost when nobody has asked for one
HOPELESS_EVENTS = 2e10  # a few minutes: work that has shown nothing by then is given up

# Shares of the time that is left under a limit.
PILOT_SHARE = 0.3  # for work that only prepares the real work
FIRST_SHARE = 0.6  # for the first of two phases, such as choosing seeds and then scoring them


@dataclass(frozen=True)
class Effort:
    """The accuracy that a piece of work must reach, and what it may use to get there."""

    stream: Stream
    tol: float = DEFAULT_TOLERANCE  # the most that either side of a 95% interval may reach
    time_limit: TimeLimit = field(default_factory=TimeLimit)
    rtol: float = math.inf  # the same, as a share of fp
    spare_events: float = math.inf  # the events that may be spent on ``rtol`` beyond what ``tol`` takes
    patient: bool = False  # pilot chains go on until the deadline, and not only for the usual number of events

    def goal(self, fp: Any) -> Any:
        """Give how far an interval may reach on either side of this value, or of each in an array."""
        if self.rtol < math.inf:
            return np.minimum(self.tol, self.rtol * fp)
        return self.tol + 0 * fp  # in the shape of fp

    def absolute(self) -> Effort:
        """Give the same effort without a relative tolerance."""
        return replace(self, rtol=math.inf)

    def child(self, *names: object) -> Effort:
        """Give the same effort with random numbers of its own, which the names decide."""
        return replace(self, stream=self.stream.child(*names))

    def share(self, fraction: float = 1.0) -> Effort:
        """Give the effort for a phase that starts now, and may take this fraction of the time that is left."""
        return replace(self, time_limit=self.time_limit.share(fraction))
