"""Labels and bounds in words, the same in a terminal, a table and a picture."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fixmax.api.results import Selection

# Controls, line breaks, switches of the writing direction, and what is no character. Joiners and wide spaces are text.
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: object) -> str:
    r"""On one line, with an escape such as \x1b for each character that would act instead of showing."""
    return _NOT_TEXT.sub(lambda found: ascii(found[0])[1:-1], str(text))


def bound_line(answer: "Selection") -> str:
    digits = 6 if answer.estimate.method == "exact" else 4
    return f"upper bound on the best possible fp: {answer.upper_bound:.{digits}g}"
