"""Why the exact solver stops short."""

from collections.abc import Callable
from typing import TypeVar

from fixmax.errors import ConvergenceError
from fixmax.notices import notify
from fixmax.runtime.budget import Budget

Answer = TypeVar("Answer")

_SHARE_BEFORE_SAMPLING = 0.5  # of the time, so that some is left if the solver fails


class Unlimited(Budget):
    """For work so short that even after Ctrl-C it is better finished."""

    def ended(self) -> None:
        return None


class OutOfTime(ConvergenceError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason} before the exact solver was done: allow more time, or use the method 'auto'.")
        self.reason = reason

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return OutOfTime, (self.reason,)  # so that it can come back from a process pool


def check_time(budget: Budget) -> None:
    if reason := budget.ended():
        raise OutOfTime(reason)


def solved_or_none(solve: Callable[[Budget], Answer], budget: Budget) -> Answer | None:
    """For a caller that can sample instead. A notice says why it must."""
    try:
        return solve(budget.share(_SHARE_BEFORE_SAMPLING))
    except OutOfTime as error:
        notify(f"{error.reason} before the exact solver was done, so the answer is sampled instead.")
    except ConvergenceError:
        notify("The exact solver could not bound its error on this graph, so the answer is sampled instead.")
    return None


def unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The exact solver could not bound its error on this graph, which has a very slow way out of some "
        "configuration. The method 'dual' gives an interval instead."
    )
