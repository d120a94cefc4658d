"""How large an input may be. Past these, a quick refusal is better than running out of memory."""

import re
from itertools import islice

from fixmax.errors import InputError

MAX_BYTES = 2 * 2**30
MAX_ITEMS = 50_000_000
MAX_DEPTH = 1000  # of nested markup; a graph's file needs a few dozen levels at most


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"It unpacks to more than {MAX_BYTES / 2**30:g} GiB, which is the limit. Use a smaller graph.")


def check_count(count: float, what: str) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"It has more than {MAX_ITEMS:,} {what}, which is the limit. Use a smaller graph.")


def stated_count(digits: str, what: str) -> int:
    """A count that a file announces, checked before any room is made for it."""
    check_count(float(digits), what)  # int() raises on thousands of digits
    return int(float(digits))


def check_matches(pattern: str, text: str, what: str, spare: int = 0) -> None:
    """Count the items by a pattern, before a parser builds them all. Up to ``spare`` matches are no items."""
    if len(text) > MAX_ITEMS + spare and next(islice(re.finditer(pattern, text), MAX_ITEMS + spare, None), None):
        check_count(MAX_ITEMS + 1, what)


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise too_deep()


def too_deep() -> InputError:
    return InputError("It is nested more deeply than the limit, and than any graph needs. Export the graph again.")


def check_one_graph(count: int) -> None:
    if count != 1:
        raise InputError(f"It holds {count} graphs. Save exactly one in the file.")
