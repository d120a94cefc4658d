"""A table from a pandas DataFrame: the one that its CSV would hold. Its labels stay the objects that they are."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import is_number
from fixmax.io.tables.cells import Table, TableBuilder, cell_text
from fixmax.io.tables.layout.top import named_ends

_NUMERIC = "iuf"  # kinds of dtype
_FEW_COLUMNS = 3  # source, target and weight: an edge list this narrow may be square by chance


def table_of_frame(frame: Any, options: GraphOptions) -> Table:
    """The column names are row 0, and the frame's rows count from 1."""
    import pandas as pd

    if not len(frame):
        raise InputError("The table has no rows. Give it one edge in each.")
    columns = [(name, frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
    if _has_same_labels_on_both_sides(frame):
        if frame.index.dtype.kind in _NUMERIC:
            columns = [(_as_read(name), cells) for name, cells in columns]
        columns.insert(0, (None, frame.index.to_flat_index()))
    elif all(name is not None and name not in frame.columns for name in frame.index.names):  # as after a groupby
        columns[:0] = [(name, frame.index.get_level_values(name)) for name in frame.index.names]
    elif options.columns is None and _has_labelled_rows_of_numbers(frame):
        columns.insert(0, (None, frame.index.to_flat_index()))
    if not options.header:
        _check_names(columns, options)
    values: list[Any] = [None]
    grid = np.zeros((len(frame) + 1, len(columns)), np.int64)
    for place, (name, column) in enumerate(columns):
        try:
            codes, distinct = pd.factorize(column)
        except TypeError:  # lists or dictionaries
            codes, distinct = pd.factorize(column.map(str))
        grid[:, place] = np.r_[len(values), np.where(codes < 0, 0, len(values) + 1 + codes)]
        values += [name, *distinct.tolist()]
    texts = list(map(cell_text, values))
    builder = TableBuilder()
    builder.add_rows(0, texts, grid)
    # Cells come after the names of columns, so that they win.
    places = np.r_[grid[0], np.unique(grid[1:])[::-1]].tolist()
    originals = {texts[at]: _label(values[at]) for at in places}
    axis_names = " / ".join(str(axis.name) for axis in (frame.index, frame.columns) if axis.name is not None)
    return builder.finish(has_header=True, originals=originals, axis_names=axis_names)


def _has_same_labels_on_both_sides(frame: Any) -> bool:
    """read_csv(index_col=0) turns the label 12 into a number beside a row, and leaves it text above a column."""
    if len(frame) != len(frame.columns):
        return False
    rows, names = list(map(_as_read, frame.index)), list(map(_as_read, frame.columns))
    if set(frame.index) == set(frame.columns):
        return True
    # Three edges of which the first is 0,1 come out of read_csv in just this way.
    by_chance = _counts_rows(frame.index) and (len(frame) == 2 or names == rows) and not _is_shaped_like_a_matrix(frame)
    return set(rows) == set(names) and not by_chance


def _is_shaped_like_a_matrix(frame: Any) -> bool:
    n = len(frame)
    return n == len(frame.columns) and (n > _FEW_COLUMNS or all(cell_text(frame.iat[i, i]) == "0" for i in range(n)))


def _has_labelled_rows_of_numbers(frame: Any) -> bool:
    """As in a table of people by events. The index of a list of edges only numbers them."""
    if not all(dtype.kind in _NUMERIC + "b" for dtype in frame.dtypes):
        return False
    return frame.index.inferred_type == "string" or (_is_shaped_like_a_matrix(frame) and not _counts_rows(frame.index))


def _counts_rows(index: Any) -> bool:
    return index.name is None and index.tolist() == list(range(len(index)))


def _check_names(columns: list[tuple[Any, Any]], options: GraphOptions) -> None:
    """read_csv takes the first line of any file for names, and changes those that repeat."""
    names = [name for name, _ in columns]
    if not all(isinstance(name, str) for name in names) or names[:1] == ["Unnamed: 0"] or named_ends(names):
        return
    are_numbers = any(is_number(name) and cells.dtype.kind in _NUMERIC for name, cells in columns)
    are_nodes = any(cells.isin(names[:2]).any() for _, cells in columns[:2] if cells.dtype.kind not in _NUMERIC)
    is_matrix = len(columns) - 1 == len(columns[0][1]) and set(names[1:]) == set(map(str, columns[0][1]))
    if options.header is False or ((are_numbers or are_nodes) and not is_matrix):
        raise InputError(
            f"The column names {', '.join(map(repr, names[:3]))} look like the first row of the data. Read the file "
            "with header=None, or give its path. If they are names, give header=True."
        )


def _as_read(label: Any) -> Any:
    """The number that a text stands for, if any."""
    if isinstance(label, str) and is_number(label):
        for number in int, float:
            with suppress(ValueError):
                return number(label)
    return label


def _label(value: Any) -> Hashable:
    if isinstance(value, float) and value.is_integer():
        return int(value)  # pandas turns a column of ids into floats at the least cause
    return value if isinstance(value, Hashable) else str(value)
