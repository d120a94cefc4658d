"""A table from a pandas DataFrame. Its labels stay the objects that they are."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.io.tables.cells import Table, TableBuilder, cell_text


def table_of_frame(frame: Any) -> Table:
    """The header is row 0, and the frame's rows count from 1."""
    import pandas as pd

    columns = [(name, frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
    if len(frame) == len(frame.columns) and set(frame.index) == set(frame.columns):  # a matrix, perhaps
        columns.insert(0, (None, frame.index.to_flat_index()))
    elif all(name is not None and name not in frame.columns for name in frame.index.names):  # as after a groupby
        columns[:0] = [(name, frame.index.get_level_values(name)) for name in frame.index.names]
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
    if not len(frame):
        raise InputError("The table has no rows. Give it one edge in each.")
    # Cells come after the names of columns, so that they win.
    places = np.r_[grid[0], np.unique(grid[1:])[::-1]].tolist()
    return builder.finish(has_header=True, originals={texts[at]: _label(values[at]) for at in places})


def _label(value: Any) -> Hashable:
    if isinstance(value, float) and value.is_integer():
        return int(value)  # pandas turns a column of ids into floats at the least cause
    return value if isinstance(value, Hashable) else str(value)
