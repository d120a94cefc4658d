"""How large an input may be. Past these, a quick refusal is better than running out of memory."""

import re
from itertools import islice

from fixmax.errors import InputError

MAX_BYTES = 2 * 2**30
MAX_ITEMS = 50_000_000
MAX_LINE_BYTES = 2**28  # JSON and XML may be all on one line
MAX_ROW_CHARACTERS = 8_000_000  # in a format that is read by line: enough for a node with a million neighbours
MAX_MATRIX_SIDE = 6000  # where every cell is written out
MAX_UNMENTIONED_NODES = 2_000_000  # declared only by their number, so that they cost memory and the file nothing
# JSON is held whole, at some hundred bytes for each object or list.
MAX_JSON_CHARACTERS, MAX_JSON_CONTAINERS, MAX_JSON_VALUES = 250_000_000, 4_000_000, 16_000_000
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


def check_declared_nodes(count: int, text: str) -> None:
    """A few bytes can declare millions of nodes. A graph that uses them must also write their numbers."""
    needed = count - MAX_UNMENTIONED_NODES
    if needed > 0 and not _has_more_than(needed - 1, r"\d+", text):
        check_unmentioned_nodes(count, 0)


def check_unmentioned_nodes(count: int, mentions: int) -> None:
    if count - mentions > MAX_UNMENTIONED_NODES:
        raise InputError(
            f"It declares {count:,} nodes and never mentions over {MAX_UNMENTIONED_NODES:,} of them, which is the "
            "limit. Correct the count, or get the whole file."
        )


def check_piece(piece: bytes, end: int) -> None:
    """Check some bytes of a stream that end at this position. A NUL is a sign of binary data, which has no lines."""
    check_bytes(end)
    if len(piece) == MAX_LINE_BYTES and not any(mark in piece for mark in (b"\n", b"\r", b"\0")):
        raise _long_line(f"{MAX_LINE_BYTES / 2**20:g} MiB")


def check_row_lengths(text: str) -> None:
    """For a format that is read by line, before any line is cut into words."""
    start = 0
    while len(text) - start > MAX_ROW_CHARACTERS:
        start = text.rfind("\n", start, start + MAX_ROW_CHARACTERS + 1) + 1
        if not start:
            raise _long_line(f"{MAX_ROW_CHARACTERS:,} characters")


def check_matrix(cells: int) -> None:
    if cells > (MAX_MATRIX_SIDE + 2) ** 2:  # with room for labels
        raise InputError(
            f"It has more cells than a matrix of {MAX_MATRIX_SIDE:,} nodes, which is the limit. "
            "Put one edge on each line, or give fixmax.load a numpy or scipy matrix."
        )


def check_wide_table(text: str, delimiter: str | None) -> None:
    """Count a matrix's cells before they are cut. A delimiter of None is any white space."""
    lines = text.count("\n") + 1
    if len(text) > max(MAX_MATRIX_SIDE**2, lines * MAX_MATRIX_SIDE):  # no list of edges has such long lines
        cells = 0
        for line in re.finditer(r"[^\n]+", text):
            check_matrix(cells := cells + len(line[0].split(delimiter)))


def check_json(text: str) -> None:
    for count, most, what in (
        (len(text), MAX_JSON_CHARACTERS, "characters"),
        (text.count("{") + text.count("["), MAX_JSON_CONTAINERS, "objects and lists"),
        (text.count(","), MAX_JSON_VALUES, "values"),
    ):
        if count > most:
            raise InputError(f"It has more than {most:,} {what}, which is the limit for JSON. Save its edges as CSV.")


def check_matches(pattern: str, text: str, what: str, spare: int = 0) -> None:
    """Count the items by a pattern, before a parser builds them all. Up to ``spare`` matches are no items."""
    if _has_more_than(MAX_ITEMS + spare, pattern, text):
        check_count(MAX_ITEMS + 1, what)


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise too_deep()


def too_deep() -> InputError:
    return InputError("It is nested more deeply than the limit, and than any graph needs. Export the graph again.")


def check_one_graph(count: int) -> None:
    if count != 1:
        raise InputError(f"It holds {count} graphs. Save exactly one in the file.")


def _has_more_than(count: int, pattern: str, text: str) -> bool:
    return len(text) > count and any(islice(re.finditer(pattern, text), count, None))


def _long_line(most: str) -> InputError:
    return InputError(f"It has a line of more than {most}, which is the limit. Put one edge on each line.")
