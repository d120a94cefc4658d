"""Labels, shares and bounds in words, the same in a terminal, a table and a picture."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fixmax.api.results import Selection
    from fixmax.fixation.shared.intervals import Estimate

# Controls, line breaks, switches of the writing direction, and what is no character. Joiners and wide spaces are text.
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WIDE_RATIO = 2  # a number of nodes whose interval has ends this many times apart is given as a range alone


def visible(text: object) -> str:
    r"""On one line, with an escape such as \x1b for each character that would act instead of showing."""
    return _NOT_TEXT.sub(lambda found: ascii(found[0])[1:-1], str(text))


def bound_line(answer: "Selection") -> str:
    digits = 6 if answer.estimate.method == "exact" else 4
    return f"upper bound on the best possible {value_name(answer.horizon)}: {answer.upper_bound:.{digits}g}"


def value_name(horizon: float | None) -> str:
    """Name what seeds are chosen for: the share at this horizon, or fp if there is none."""
    return "fp" if horizon is None else f"share at horizon {horizon:.10g}"


def share_line(share: "Estimate", horizon: float, nodes: int) -> str:
    """Give the share at a horizon, and how many of all the nodes that makes."""
    value = _count(share.value * nodes)
    low = _count(share.low * nodes)
    high = _count(share.high * nodes)
    if low == high:
        mutants = low
    elif not share.is_unknown and share.high < _WIDE_RATIO * share.low:
        mutants = f"about {value} ({low} to {high})"
    else:
        mutants = f"{low} to {high}"
    return f"horizon {horizon:.10g}: {share}, or {mutants} of {nodes:,} nodes"


def _count(nodes: float) -> str:
    """Write an expected number of nodes: whole from 100 up, and with three digits below."""
    return f"{nodes:,.0f}" if nodes >= 100 else f"{nodes:.3g}"
