"""Why the exact solver stops short."""

from fixmax.errors import ConvergenceError
from fixmax.runtime.time_limit import TimeLimit


class Unlimited(TimeLimit):
    """For work so short that even after Ctrl-C it is better finished."""

    def ended(self) -> None:
        return None


class OutOfTime(ConvergenceError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason} before the exact solver was done: allow more time, or use the method 'auto'.")
        self.reason = reason

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return OutOfTime, (self.reason,)  # so that it can come back from a process pool


def check_time(time_limit: TimeLimit) -> None:
    if reason := time_limit.ended():
        raise OutOfTime(reason)


def unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The exact solver could not bound its error on this graph, which has a very slow way out of some configuration."
    )
