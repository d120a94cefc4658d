"""Which two columns hold the ends of the edges, where no header names them."""

import re
from collections.abc import Sequence

from fixmax.errors import InputError
from fixmax.io.parts.direction import ends_named_in, name_roles, runs_forward
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.remarks import remark
from fixmax.io.tables.layout.evidence import Body, Column, is_connected, loop_share, overlap
from fixmax.io.tables.layout.top import INDEX_NAME, names_in_comments
from fixmax.names import DEFAULT_WEIGHT

TIME_NAME = re.compile(r"t|ts|(unix|start|end)?[ _]?(time|date)[ _]?(stamp|step|time)?s?|day|week|month|year|seconds?")
_MOST_LEADING_COLUMNS = 3  # such as an index, a date and a time of day
# Overlaps. In a list of contacts the two ends share most of their nodes, and in a small tree about a quarter.
_SOME_OVERLAP, _MUCH_OVERLAP = 0.2, 0.5
# Numbers that are not nodes hit the node beside them by chance. Ends do so only in a loop, and loops are rare.
_FEW_LOOPS = 0.05
_TELLING_ABSENCE = 7  # where chance would give so many loops, it gives none once in a thousand times
_LONGEST_RATING_SCALE = 11  # 0 to 10
_FEW_ROWS = 4  # in so few, such as a weighted triangle, most patterns arise by chance


def given(body: Body, columns: Sequence[str]) -> tuple[int, int]:
    """--columns, by name or by number from 1. Default names such as pandas' 0, 1, 2 give way to numbers."""
    numbers = [int(name) - 1 for name in columns if name.isdecimal() and 1 <= int(name) <= body.width]
    if len(numbers) == 2 and (body.default_names and not body.table.has_header):
        return numbers[0], numbers[1]
    source, target = (_column_called(body, name) for name in columns)
    if source == target:
        raise InputError("--columns names one column twice. Give two different ones.")
    return source, target


def guess(body: Body) -> tuple[int, int]:
    """The first two columns with anything in them, unless those in front are clearly no nodes."""
    columns = body.filled
    if len(columns) < 2:
        return 0, 1  # the reader names the row that lacks an end
    if body.is_konect:
        return columns[0].index, columns[1].index
    while len(columns) > 2 and _is_named_as_index(body, columns):
        columns = _skip(body, columns, 1, "a row index")
    if len(columns) > 2 and body.name(columns[2].index) != DEFAULT_WEIGHT:
        columns = _past_times_in_front(body, columns)
    for column in columns[:2]:
        if body.name(column.index) == DEFAULT_WEIGHT or (len(columns) > 2 and _has_index_name(body, column)):
            raise InputError("The header does not say which columns hold the nodes. Name the two with --columns.")
    if len(columns) > 2:
        _check_for_a_column_between(body, *columns[:3])
        _check_for_text_in_front(body, *columns[:3])
    return columns[0].index, columns[1].index


def in_stated_order(body: Body, first: int, second: int, options: GraphOptions) -> tuple[int, int]:
    """Return two columns of nodes as source and target, swapped if their names say that the target comes first.

    Such names only order the columns, and never choose them: from_date and to_date are no nodes.
    """
    headers = [body.names] if body.names else []
    if not headers and options.header is not False:
        headers = [names for _, names in names_in_comments(body.table)]
    for names in headers:
        if max(first, second) >= len(names):
            continue
        pair = names[first], names[second]
        forward = runs_forward(*pair)
        if forward is False and all(map(ends_named_in, pair)):
            return second, first
        is_open = forward is False or (forward is None and name_roles(*pair))
        if is_open and body.names and options.directed and not options.settles_direction:
            raise InputError(
                f"The header does not say that {pair[0]!r} is the source, whose offspring replace the other end. "
                f"If it is, give --no-reverse. If {pair[1]!r} is, give --reverse."
            )
        if forward:
            break
    return first, second


def _column_called(body: Body, name: str) -> int:
    names = body.names or []
    matches = [index for index, known in enumerate(names) if known == name]
    matches = matches or [index for index, known in enumerate(names) if known.casefold() == name.casefold()]
    if len(matches) > 1:
        raise InputError(f"More than one column is called {name!r}. Give --columns by number, from 1.")
    if matches:
        return matches[0]
    if name.isdecimal() and 1 <= int(name) <= body.width:
        return int(name) - 1
    by_name = f", or one of {', '.join(repr(known) for known in names if known)}" if names else ""
    raise InputError(f"There is no column {name!r}. Give --columns a number from 1 to {body.width}{by_name}.")


def _has_index_name(body: Body, column: Column) -> bool:
    name = body.names[column.index].casefold() if body.names else "x"
    return bool(INDEX_NAME.fullmatch(name)) and name not in ("x", "row")  # these two also name ends


def _is_named_as_index(body: Body, columns: list[Column]) -> bool:
    first, second, third = columns[:3]
    if not body.names or not INDEX_NAME.fullmatch(body.names[first.index].casefold()):
        return False
    if body.default_names:
        return True
    # pandas' index repeats after a concat, so only R's X, which could name a node, must count.
    if not _has_index_name(body, first):
        return first.counts_rows and overlap(second, third) > overlap(first, second)
    return body.name(third.index) != DEFAULT_WEIGHT and (first.is_numeric or overlap(second, third) > 0)


def _past_times_in_front(body: Body, columns: list[Column]) -> list[Column]:
    """Look for a better pair of ends behind columns of numbers or dates."""
    usual = overlap(*columns[:2])
    rivals = [(columns[:count], columns[count : count + 2]) for count in _rival_places(columns)]
    for front, pair in rivals:
        if _is_clearly_in_front(body, front, pair, usual):
            return _skip(body, columns, len(front), "times or a row index")
    subject = f"Column {body.title(columns[0].index)}"
    for front, pair in rivals:
        if _is_implausible_as_ends(columns, front, pair, usual):
            raise InputError(
                f"{subject} looks like a time or a row index, and not a node. If so, give {_option(*pair)}. "
                f"If it does hold nodes, give {_option(*columns[:2])}."
            )
    return columns


def _rival_places(columns: list[Column]) -> list[int]:
    """Where a pair of ends could begin. The first pair that shares any nodes leads: a weight may follow it."""
    places = []
    for place in range(1, min(_MOST_LEADING_COLUMNS, len(columns) - 2) + 1):
        before, *pair = columns[place - 1 : place + 2]
        if not (before.is_numeric or before.is_dates):
            break
        alike = pair[0].is_numeric == pair[1].is_numeric
        if alike and not any(end.has_fractions or end.is_dates for end in pair) and loop_share(*pair) < _MUCH_OVERLAP:
            places.append(place)
    return sorted(places, key=lambda place: overlap(*columns[place : place + 2]) < _SOME_OVERLAP)


def _option(source: Column, target: Column) -> str:
    return f"--columns {source.index + 1},{target.index + 1}"


def _is_clearly_in_front(body: Body, front: list[Column], pair: list[Column], usual: float) -> bool:
    shared = overlap(*pair)
    if all(TIME_NAME.fullmatch(body.name(column.index)) or column.is_dates for column in front):
        return shared > usual
    telling = len(front) == 1 or all(c.is_dates or c.counts_rows or c.is_time_stamps for c in front)
    return telling and not pair[0].is_numeric and shared > 0 and usual == 0


def _is_implausible_as_ends(columns: list[Column], front: list[Column], pair: list[Column], usual: float) -> bool:
    shared, loops = overlap(*pair), loop_share(*pair)
    first = front[0]
    if usual == 0 and (first.is_dates or first.is_time_stamps):
        return True
    if shared < _SOME_OVERLAP or loops > _FEW_LOOPS or _is_sorted_path(*columns[:2]):
        return False
    if first.counts_rows and first.distinct > 1:
        return shared > usual or not is_connected(*columns[:2]) or (len(columns) == 3 and first.distinct > _FEW_ROWS)
    if usual > shared / 4:
        return False
    if first.is_time_stamps or first.has_fractions or not is_connected(*columns[:2]):
        return True
    return first.is_sorted and _behave_as_ends(*pair)


def _behave_as_ends(source: Column, target: Column) -> bool:
    """They draw on the same numbers and yet never meet in a row, as an item and its rating would."""
    shared = overlap(source, target)
    loops_by_chance = len(source.codes) * shared / target.distinct
    avoids_loops = not loop_share(source, target) and loops_by_chance > _TELLING_ABSENCE
    return shared >= _MUCH_OVERLAP and avoids_loops and target.distinct > _LONGEST_RATING_SCALE


def _is_sorted_path(sources: Column, targets: Column) -> bool:
    """Each edge starts where the last one ended."""
    return bool((sources.codes[1:] == targets.codes[:-1]).all())


def _skip(body: Body, columns: list[Column], count: int, what: str) -> list[Column]:
    titles = " and ".join(body.title(column.index) for column in columns[:count])
    remark(f"column {titles} is {what}")
    return columns[count:]


def _check_for_text_in_front(body: Body, first: Column, second: Column, third: Column) -> None:
    """An edge's id, its layer or a mark such as "e", before two columns of numbered nodes."""
    if first.is_numeric or not (second.is_numeric and third.is_numeric) or body.name(third.index) == DEFAULT_WEIGHT:
        return
    if overlap(first, second) or overlap(second, third) < _SOME_OVERLAP or loop_share(second, third) > _FEW_LOOPS:
        return
    like_a_mark = first.distinct == 1 and not second.never_repeats
    like_an_id = first.never_repeats and not is_connected(first, second)
    if like_a_mark or like_an_id or _behave_as_ends(second, third):
        raise InputError(
            f"Columns {body.title(second.index)} and {body.title(third.index)} hold the same nodes, and the one in "
            f"front does not. If they are the ends, give {_option(second, third)}. "
            f"If not, give {_option(first, second)}."
        )


def _check_for_a_column_between(body: Body, first: Column, middle: Column, third: Column) -> None:
    """Node, relation, node; or node, weight, node."""
    if first.is_numeric != third.is_numeric or overlap(first, third) < _SOME_OVERLAP:
        return
    if loop_share(first, third) > _FEW_LOOPS or body.name(third.index) == DEFAULT_WEIGHT:
        return
    apart = overlap(first, middle) == 0
    option = _option(first, third)
    one_relation = middle.distinct == 1 and not first.never_repeats
    if one_relation or (apart and (not third.is_numeric or middle.has_fractions or not middle.is_numeric)):
        raise InputError(
            f"Columns {body.title(first.index)} and {body.title(third.index)} hold the same nodes, and the one between "
            f"does not. If they are the ends, give {option}, or for Cytoscape's SIF --format sif. "
            f"If not, give {_option(first, middle)}."
        )
