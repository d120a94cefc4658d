"""A first line that counts the nodes and the edges, and is not an edge."""

import re
from functools import cached_property

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.remarks import remark
from fixmax.io.tables.cells import Table
from fixmax.io.tables.layout.evidence import Body, loop_share

_MOST_DIGITS = 18  # anything longer is a label
_GRAPHS_JL = re.compile(r"\d+,\d+,[du],[^,]*(,\d+(,\w+)+)?")  # nodes, edges, direction, name; then version and types


def has_graphs_jl_header(table: Table) -> bool:
    return len(table) > 1 and table.usual_width <= 3 and bool(_GRAPHS_JL.fullmatch(",".join(table.row(0))))


def is_line_of_counts(table: Table, row: int) -> bool:
    """n m, m n, n n m, n m with a flag, or either count alone."""
    fields = [field for field in table.row(row) if field]
    if not (len(fields) <= 3 and all(map(_is_count, fields))) or row + 1 == len(table):
        return False
    values = list(map(int, fields))
    below = Body(table, row + 1 + (len(values) == 1 and table.widths[row + 1] == 1))
    if len(below.filled) < 2:
        return False
    rest, place = _Rest(below), table.place(row)
    misshapen = len(values) != len(below.filled)
    if len(values) == 1:
        if rest.may_have_nodes(values[0]) or rest.may_have_edges(values[0]):
            return _announce(place)
    elif _are_counts(values, rest, misshapen, place):
        return _announce(place)
    if misshapen and (len(values) != 2 or not all(map(rest.has_node, values))):
        raise InputError(
            f"{place} has {len(values)} numbers, where the rows below have {len(below.filled)} fields. If it counts "
            "the nodes and the edges, skip it with --header. If it is an edge, give it the same fields as the others."
        )
    return False


class _Rest:
    """The graph in the rows below."""

    def __init__(self, body: Body) -> None:
        self.ends = body.filled[:2]
        self.rows, self.table = len(body), body.table
        self.codes = np.flatnonzero(self.ends[0].holds | self.ends[1].holds)

    @cached_property
    def ids(self) -> set[int]:
        return {int(label) for label in self.table.spell(self.codes) if _is_count(label)}

    def has_node(self, value: int) -> bool:
        return value in self.ids

    def may_have_nodes(self, count: int) -> bool:
        """Ids run from 0 or from 1, and a node with no edge is counted but not listed."""
        listed = len(self.codes)
        return count == listed or (count > listed and count - max(self.ids, default=count + 1) in (0, 1))

    def has_room_for(self, count: int) -> bool:
        return count >= len(self.codes) and count >= max(self.ids, default=0)

    def may_have_edges(self, count: int) -> bool:
        """An undirected edge may be listed, or counted, once in each direction."""
        return count in (self.rows, 2 * self.rows, self.rows / 2)


def _are_counts(values: list[int], rest: _Rest, misshapen: bool, place: str) -> bool:
    first, second, last = values[0], values[1], values[-1]
    if max(values) < len(rest.codes):
        return False
    like_size_line = len(values) == 3 and first == second and rest.has_room_for(first) and rest.may_have_edges(last)
    is_exact = last == rest.rows and rest.may_have_nodes(first)
    if like_size_line and (misshapen or is_exact or not loop_share(*rest.ends)):
        return True  # as in Matrix Market
    # Read as an edge, would it bring in a node far from the other ids, or be cut off, or be the only loop?
    is_odd_edge = (
        misshapen
        or max(first, second) > max(rest.ids, default=0) + 1
        or not (rest.has_node(first) or rest.has_node(second))
        or (first == second and not loop_share(*rest.ends))
    )
    fits = any(rest.may_have_nodes(n) and rest.may_have_edges(m) for n, m in ((first, second), (second, first)))
    has_lone_nodes = second == rest.rows and rest.has_room_for(first) and not rest.has_node(first)
    is_usual = second == rest.rows and rest.may_have_nodes(first)
    if (fits and is_odd_edge) or ((has_lone_nodes or (is_usual and second > first)) and not rest.has_node(second)):
        return True
    is_near = _is_near(first, len(rest.codes)) and _is_near(second, rest.rows)
    is_cut_short = rest.may_have_nodes(first) and second > first + 1 and not rest.has_node(second)
    if has_lone_nodes or is_cut_short or (is_odd_edge and is_near) or (is_usual and not rest.has_node(first)):
        raise InputError(
            f"{place} could count the nodes and the edges, of which {rest.rows} follow. If it does, skip it with "
            "--header. If it is an edge, give --no-header."
        )
    return False


def _is_near(stated: int, found: int) -> bool:
    """A count is seldom put right after nodes or edges have been taken out."""
    return found / 2 <= stated <= 2 * found


def _announce(place: str) -> bool:
    remark(f"{place.lower()} counts the nodes or the edges")
    return True


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) <= _MOST_DIGITS
