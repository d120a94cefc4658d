"""How hard to work on a question. What is asked is a ``Process``."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.budget import Budget
from fixmax.runtime.streams import Stream


@dataclass(frozen=True)
class Effort:
    stream: Stream
    tol: float = DEFAULT_TOLERANCE  # the most that either side of a 95% interval may reach
    budget: Budget = field(default_factory=Budget)

    def child(self, *names: object) -> Effort:
        """The same, with random numbers of its own."""
        return replace(self, stream=self.stream.child(*names))

    def share(self, fraction: float = 1.0) -> Effort:
        """For a phase that starts now, and may take this much of the time that is left."""
        return replace(self, budget=self.budget.share(fraction))
