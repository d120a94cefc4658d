"""A table from a pandas DataFrame: the one that its CSV would hold. Its labels stay the objects that they are."""

import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import is_number
from fixmax.io.tables.cells import Table, TableBuilder, cell_text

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
    has_header = options.header or _are_surely_names(columns, options)
    if not has_header:
        columns = _with_names_as_cells(columns, keep_text=_is_shaped_like_a_matrix(frame))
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
    return builder.finish(has_header=has_header or None, originals=originals, axis_names=axis_names)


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


def _are_surely_names(columns: list[tuple[Any, Any]], options: GraphOptions) -> bool:
    """read_csv takes the first line of any file for names. If they may be data, the rules for a file decide."""
    names = [name for name, _ in columns]
    if not all(isinstance(name, str) for name in names) or names[:1] == ["Unnamed: 0"]:
        return True
    if options.header is False:
        return False
    over_numbers = [name for name, cells in columns if cells.dtype.kind in _NUMERIC]
    return bool(over_numbers) and not any(is_number(_less_suffix(name, names)) for name in over_numbers)


def _with_names_as_cells(columns: list[tuple[str, Any]], keep_text: bool) -> list[tuple[Any, Any]]:
    """Undo what read_csv does to a first line: it renames blank and repeated cells, and leaves numbers as text."""
    names = [name for name, _ in columns]
    restored = []
    for place, (name, cells) in enumerate(columns):
        first = _less_suffix(name, names[:place])
        if first != name and cells.dtype.kind == "f" and is_number(name):
            raise InputError(
                f"The column name {name!r} may be a number from the file's first line, or pandas' name for a second "
                f"{first!r}. Read the file with header=None, or give its path. If these are names, give header=True."
            )
        is_repeat = first != name and not cells.isin([name]).any() and (is_number(first) or place == 1)
        text = first if is_repeat else "" if name == f"Unnamed: {place}" else name
        restored.append((_as_read(text) if cells.dtype.kind in _NUMERIC and not keep_text else text, cells))
    return restored


def _less_suffix(name: str, others: list[str]) -> str:
    """read_csv calls a second 7 in the first line 7.1, and a third 7.2."""
    parts = re.fullmatch(r"(.+)\.([1-9]\d*)", name)
    if parts and parts[1] in others and (parts[2] == "1" or f"{parts[1]}.{int(parts[2]) - 1}" in others):
        return parts[1]
    return name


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
