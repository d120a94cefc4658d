"""How hard to work on a question. What is asked is a ``Process``."""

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
    stream: Stream
    tol: float = DEFAULT_TOLERANCE  # the most that either side of a 95% interval may reach
    time_limit: TimeLimit = field(default_factory=TimeLimit)
    rtol: float = math.inf  # the same, as a share of fp
    spare_events: float = math.inf  # that may be spent on ``rtol`` beyond what ``tol`` takes
    patient: bool = False  # pilot chains go on until the deadline, and not only for the usual number of events

    def goal(self, fp: Any) -> Any:
        """How far an interval may reach on either side of this value, or of each in an array."""
        return np.minimum(self.tol, self.rtol * fp) if self.rtol < math.inf else self.tol + 0 * fp

    def absolute(self) -> Effort:
        return replace(self, rtol=math.inf)

    def child(self, *names: object) -> Effort:
        """The same, with random numbers of its own."""
        return replace(self, stream=self.stream.child(*names))

    def share(self, fraction: float = 1.0) -> Effort:
        """For a phase that starts now, and may take this much of the time that is left."""
        return replace(self, time_limit=self.time_limit.share(fraction))
