"""The two ways in which a solver stops short: its time is up, or it cannot bound its error."""

from fixmax.errors import ConvergenceError
from fixmax.runtime.time_limit import TimeLimit


class Unlimited(TimeLimit):
    """A time limit that never ends, for work so short that even after Ctrl-C it is better finished."""

    def ended(self) -> None:
        return None


class OutOfTime(ConvergenceError):
    """The time limit, or Ctrl-C, ended a solver's work. ``reason`` says which."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason} before the exact solver was done: allow more time, or use the method 'auto'.")
        self.reason = reason

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return OutOfTime, (self.reason,)  # so that it can come back from a process pool


def check_time(time_limit: TimeLimit) -> None:
    """Raise OutOfTime if the time is up."""
    reason = time_limit.ended()
    if reason:
        raise OutOfTime(reason)


def unconverged() -> ConvergenceError:
    """Make the error for a graph on which the exact solver cannot vouch for its answer."""
    return ConvergenceError(
        "The exact solver could not bound its error on this graph, which has a very slow way out of some configuration."
    )
