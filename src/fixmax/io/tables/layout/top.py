"""What stands above the data: titles, a header, or a line of counts."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import is_number
from fixmax.io.tables.cells import BLANK, SPACE, Table
from fixmax.io.tables.layout.counts import has_graphs_jl_header, is_line_of_counts
from fixmax.io.tables.layout.evidence import Body

_END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("node1", "node2"),
    ("id1", "id2"),
]
_MOST_TITLES = 200
_HEADER_SEARCH_ROWS = 30
# What pandas and R call a row index, once it has been saved and perhaps read back.
INDEX_NAME = re.compile(r"|#|unnamed: \d+(\.\d+)?|index|level_\d|row[ ._]?(names?|id)?|\.\.\.\d+|x(\.\d+)?")


def under_named_ends(table: Table, options: GraphOptions) -> Body | None:
    """The rows under a header that names the two ends, in the usual words or in those of --columns.

    Graphs.jl's header names no columns, but leaves no doubt either.
    """
    if options.header is False:
        return None
    if has_graphs_jl_header(table):
        return Body(table, 1)
    wanted = [name for name in options.columns or () if not name.isdecimal()]

    def names_the_ends(fields: list[str]) -> bool:
        if wanted:
            return {name.casefold() for name in wanted} <= {field.casefold() for field in fields}
        return named_ends(fields) is not None

    for row in range(1 if table.has_header else min(len(table), _HEADER_SEARCH_ROWS)):
        if names_the_ends(table.row(row)) and all(_is_stranger(table, above) for above in range(row)):
            remark_on_titles(table, row)
            return _under_header(table, row, options)
    for comment, fields in names_in_comments(table):
        # A simulator's remark, such as "// from, to, rate", stands over weights whatever it calls them.
        is_remark = comment.startswith("//") and not wanted and options.weight not in fields
        if names_the_ends(fields) and not is_remark:
            return Body(table, int(is_line_of_counts(table, 0)), fields)
    return None


def names_in_comments(table: Table) -> Iterator[tuple[str, list[str]]]:
    """Yield each comment above the data that has a field for every column, and those fields. The nearest is first."""
    above = [comment for number, comment in table.comments if number < table.numbers[0]]
    for comment in reversed(above):
        bare = comment.lstrip("#%/ \t")
        for fields in (table.split_comment(bare), re.split(r"[\s,;]+", bare)) if bare else ():
            if len(fields) == table.usual_width:
                yield comment, fields


def under_anything_else(table: Table, titles: int, options: GraphOptions) -> Body:
    if options.header is not False and titles and _may_be_short_header(table, titles - 1):
        remark_on_titles(table, titles - 1)
        return _under_header(table, titles - 1, options)
    remark_on_titles(table, titles)
    row = titles
    if options.header is False or Body(table, row).is_konect:
        return Body(table, row + bool(options.header))
    if options.header:
        return _under_header(table, row, options)
    if _is_default_header(table, row):
        remark(f"{table.place(row).lower()} is a default header")
        return _under_header(table, row, options)
    while row < len(table) - 1 and is_line_of_counts(table, row):
        row += 1
        if table.widths[row - 1] > 1:  # only a lone count can have another below it
            break
    if _is_header(table, row):
        remark(f"{table.place(row).lower()} is a header")
        return _under_header(table, row, options)
    return Body(table, row)


def count_titles(table: Table) -> int:
    if table.has_header or table.widths.max() == 1:  # with no separator anywhere, every line would pass for one
        return 0
    titles = 0
    while titles < min(len(table) - 1, _MOST_TITLES) and _is_title(table, titles):
        titles += 1
    return titles


def remark_on_titles(table: Table, titles: int) -> None:
    if titles:
        remark(f"the text above {table.place(titles).lower()} is a title")


def named_ends(fields: list[str]) -> tuple[int, int] | None:
    exact = [re.sub(r"[\W_]", "", field.casefold()) for field in fields]
    # FromNodeId, from_id and FROM are all "from".
    plain = [re.sub(r"(?<=.)(node|vertex)?(id|name|label)?$", "", name) for name in exact]
    for names in exact, plain:
        for source, target in _END_NAMES:
            if source in names and target in names:
                if names.count(source) + names.count(target) > 2:
                    raise InputError(f"More than one column is called {source!r} or {target!r}. Rename the spare ones.")
                return names.index(source), names.index(target)
    return None


def are_default_names(names: Sequence[str]) -> bool:
    """0, 1, 2 from pandas, V1, V2 or X1, X2 from R, and the like; perhaps after a row index."""
    while len(names) > 2 and INDEX_NAME.fullmatch(names[0].casefold()):
        names = names[1:]
    numbered = (("", 0), ("V", 1), ("X", 1), ("X", 0), ("Var", 1), ("Column", 1), ("column_", 1), ("Column ", 1))
    return len(names) > 1 and any(
        all(name == f"{word}{number}" for number, name in enumerate(names, first)) for word, first in numbered
    )


def _under_header(table: Table, row: int, options: GraphOptions) -> Body:
    names = table.row(row)
    if all(map(is_number, filter(None, names))) and not are_default_names(names) and not table.has_header:
        return Body(table, row + 1)  # counts, which --header skips
    if len(names) == table.usual_width - 1 and row + 1 < len(table) and table.column(len(names), row + 1).all():
        by_number = options.columns and all(map(str.isdecimal, options.columns))
        if by_number:
            names = [*names, ""] if "1" in (options.columns or ()) else ["", *names]
        elif _is_header_over_row_names(table, row):
            names = ["", *names]
        else:
            raise InputError(
                f"{table.place(row)} names {len(names)} columns, and the rows below have {len(names) + 1}. If they "
                "begin with a row name, give --columns 2,3. If not, add the last column's name, such as weight."
            )
    return Body(table, row + 1, names, are_default_names(names))


def _may_be_short_header(table: Table, row: int) -> bool:
    """A title seldom falls into cells, unless spaces separate them."""
    if _is_header_over_row_names(table, row):
        return True
    names = table.row(row)
    if table.delimiter == SPACE or len(names) != table.usual_width - 1 or len(names) < 2 or not all(names):
        return False
    first = Body(table, row + 1).columns[0]
    return first.is_numeric and first.never_repeats


def _is_header_over_row_names(table: Table, row: int) -> bool:
    """R's write.table gives its row names no heading, and puts quotes around both."""
    names = table.row(row)
    if len(names) != table.usual_width - 1 or len(names) < 2 or not all(names):
        return False
    first, second, third = Body(table, row + 1).columns[:3]
    quoted = {int(number) for number in table.numbers[row : row + 2]} <= table.starts_with_quote
    no_nodes = not (first.holds & (second.holds | third.holds)).any() and (second.holds & third.holds).any()
    return first.never_repeats and bool(
        are_default_names(names) or (quoted and first.is_numeric) or (no_nodes and first.is_numeric)
    )


def _is_default_header(table: Table, row: int) -> bool:
    """pandas' 0,1 is also the first edge of many graphs."""
    names = table.row(row)
    if not are_default_names(names) or row + 1 == len(table) or len(names) > table.usual_width:
        return False
    if names[0] != "0":
        is_corner = not names[0] and bool(table.column(0, row).any())  # and not just an empty column
        return is_corner or _is_stranger(table, row)
    if len(names) < table.usual_width and _is_header_over_row_names(table, row):
        return True
    first, second, *others = Body(table, row + 1).columns
    zero_is_node, one_is_node = (first.holds | second.holds)[table.codes(row)[:2]]
    if not (zero_is_node or one_is_node):
        return True
    zero, one = table.codes(row)[:2]
    listed_again = ((first.codes == zero) & (second.codes == one)).any() and first.codes.size > 1
    odd_weight = bool(others) and others[0].has_fractions and all("." in text for text in others[0].sample)
    # pandas separates by commas or tabs unless told otherwise, and networkx by spaces.
    if table.delimiter != SPACE and (listed_again or odd_weight or not zero_is_node) and first.numbers[0] != 1:
        raise InputError(
            f"{table.place(row)} could be pandas' default header, or an edge from 0 to 1. Give --header or --no-header."
        )
    return False


def _is_header(table: Table, row: int) -> bool:
    fields = table.row(row)
    nameless_first = not fields[0] and table.column(0, row).any()
    has_numbers = any(map(is_number, fields[2:] if nameless_first else fields))
    may_be_names = len(fields) > 1 and (nameless_first or not has_numbers)
    return row < len(table) - 1 and may_be_names and _is_stranger(table, row)


def _is_title(table: Table, row: int) -> bool:
    fields = table.row(row)
    filled = [field for field in fields if field]
    is_alone = len(filled) == 1 and (len(fields) > 2 or not any(fields[1:]) or not table.delimiter)
    misshapen = is_alone or (bool(table.delimiter) and len(fields) != table.usual_width)
    return misshapen and not is_number(filled[0]) and _is_stranger(table, row)


def _is_stranger(table: Table, row: int) -> bool:
    """No other row names its first two cells, so as an edge it could not be part of a connected graph."""
    codes = table.codes(row)
    left = next(index for index in range(len(codes)) if table.column(index).any())
    names = [code for code in codes[left : left + 2].tolist() if code != BLANK]
    if len(codes) > left + 2 or is_number(table.texts[codes[-1]]):
        names = [code for code in names if not is_number(table.texts[code])] or names
    mentions = np.flatnonzero(np.isin(table.column(left), names) | np.isin(table.column(left + 1), names))
    return all(np.array_equal(table.codes(int(other)), codes) for other in mentions)  # a header may be repeated
