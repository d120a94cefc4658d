"""An adjacency matrix that must show in its numbers. ``labelled.py`` has those whose labels show it."""

from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import as_number, is_missing_value, is_number
from fixmax.io.tables.cells import Table
from fixmax.io.tables.layout.evidence import WIDEST_LIKELY_EDGE_LIST, Body
from fixmax.io.tables.layout.labelled import MatrixLayout, find_labelled
from fixmax.io.tables.layout.top import are_default_names

TRUTH_VALUES = {"true": "1", "false": "0"}
_MANY_ZEROS = 0.25  # no column of nodes or of weights has so many
_OTHER_WAY = "If it is an edge list, give --format edgelist."


def find_matrix(table: Table, titles: int, options: GraphOptions) -> MatrixLayout | None:
    insisted = options.format == "matrix"
    if len(table) - titles > 2 * table.widths.max() + 2:
        filled = []
    else:
        filled = [column.index for column in Body(table, titles).filled]
    square = None
    if len(filled) > 1:
        # A header with no cell for the corner has passed for a title.
        is_short_header = titles and table.widths[titles - 1] == table.usual_width - 1 and options.header is not False
        for top in [titles - 1, titles] if is_short_header else [titles] * (options.header is not False):
            labelled = find_labelled(table, top, filled)
            if labelled:
                return labelled
        square = _Square.of(table, titles, filled, options.header, insisted)
    if square is None:
        if insisted:
            raise InputError(
                f"Its {len(table) - titles} rows of {table.usual_width} cells are no square matrix of numbers, with "
                "or without labels. Give one row and one column for each node."
            )
        return None
    if not (insisted or square.is_matrix()):
        return None
    if options.header is None and square.may_begin_with_ids():
        raise InputError(
            "The first row and column of the matrix could be the nodes' ids. "
            "If they are, give --header. If they are weights, give --no-header."
        )
    return square.layout(insisted)


def refuse_oblong(body: Body) -> None:
    """Rows of mostly zeros are no edges, even where they do not make a square."""
    inner = body.filled[1:]
    if len(inner) >= WIDEST_LIKELY_EDGE_LIST - 1 and len(body) > 1 and all(column.is_numeric for column in inner):
        zeros = [float(np.mean(column.numbers == 0)) for column in inner]
        few_values = max(column.distinct for column in inner[:2]) <= 2
        if min(np.mean(zeros), np.mean(zeros[:2])) >= _MANY_ZEROS and (
            zeros[1] or len(inner) > len(body) or few_values
        ):
            raise InputError(
                f"It looks like a matrix, but its {len(body)} rows and {len(body.filled)} columns make no square. "
                f"Give one row and one column for each node, or one edge on each line. {_OTHER_WAY}"
            )


@dataclass(frozen=True)
class _Square:
    """A square block that is mostly numbers, and the labels around it. It may yet be a short edge list."""

    table: Table
    titles: int
    first_row: int
    first_column: int
    width: int
    values: np.ndarray  # NaN where a cell is no number
    heads: list[str] | None  # above the columns
    sides: list[str] | None  # before the rows

    @classmethod
    def of(cls, table: Table, titles: int, filled: list[int], header: bool | None, insisted: bool) -> "_Square | None":
        left, width = filled[0], filled[-1] + 1 - filled[0]
        top = titles + _is_size_line(table.row(titles), width)
        if titles and len(table) - titles == width - 1 == table.widths[titles - 1] and header is not False:
            top = titles = titles - 1  # a header with no cell for the corner
        rows = len(table) - top
        first = table.row(top)[left : left + width]
        labels_last = _has_labels_last(table, top, left, width, rows)
        if rows == width and header is None:
            is_text = not any(map(is_number, first)) and not set(map(str.lower, first)) <= TRUTH_VALUES.keys()
            header = len(first) < width or not first[0] or is_text
        has_heads = rows == width + 1 or (rows == width and bool(header))
        n = rows - has_heads
        if header not in (None, has_heads) or n < 2 or width - n not in (0, 1):
            return None
        first_row, first_column = top + has_heads, left if labels_last else left + width - n
        codes = np.column_stack([table.column(first_column + index, first_row)[:n] for index in range(n)])
        values = np.array([as_number(TRUTH_VALUES.get(text.lower(), text)) for text in table.texts])[codes]
        is_padding = np.array([not text or is_missing_value(text) for text in table.texts])[codes]
        if not insisted and 2 * np.count_nonzero(np.isnan(values) & ~is_padding) > values.size:
            return None
        heads = first[-n:] if has_heads else None
        sides = table.spell(table.column(left + n * labels_last, first_row)[:n]) if width > n else None
        if heads is not None and len(heads) < n:
            return None
        return cls(table, titles, first_row, first_column, left + width, values, heads, sides)

    def is_matrix(self) -> bool:
        values, n = self.values, len(self.values)
        diagonal = np.diagonal(values)
        hollow = bool(((diagonal == 0) | np.isnan(diagonal)).all()) and not np.isnan(values).all()
        binary = bool(np.isin(values, (0, 1)).all())
        if self.heads and self.sides and set(self.heads) == set(self.sides):
            if are_default_names(self.heads) and n < WIDEST_LIKELY_EDGE_LIST and not (hollow or binary):
                # pandas writes a short edge list with its index in just this way.
                return _unless(not self.table.has_header)
            return True
        if n < 3:
            would_be_ends = values[:, :1] if self.sides else values
            are_apart = not self.sides and set(values[0]).isdisjoint(values[1])
            return _unless(not np.isnan(values).any() and (bool((would_be_ends % 1).any()) or are_apart))
        wide, complete = n > WIDEST_LIKELY_EDGE_LIST, not np.isnan(values).any()
        zeros = values == 0
        # A source may well be node 0 throughout, so the first column is left out.
        zeros_further_right = float(zeros[:, 1:].mean()) >= _MANY_ZEROS
        if self.sides and not self.heads and all(map(is_number, self.sides)) and not wide:
            # Numbered rows, or a few edges with four or five columns.
            return _unless(complete and (hollow or zeros_further_right))
        symmetric = np.array_equal(values, values.T, equal_nan=True)
        no_ends = bool((np.nan_to_num(values[:, :2]) % 1).any())
        if hollow and not np.isnan(values[:, 2:]).all(axis=0).any():
            return True
        if (symmetric and n > 3) or (wide and (zeros.mean() >= _MANY_ZEROS or no_ends)):
            return True
        if self.sides:
            return _unless(complete and (n > 3 or zeros_further_right))
        return _unless(binary or no_ends or wide or (n > 3 and complete))

    def may_begin_with_ids(self) -> bool:
        """Tell whether the first row and column of a bare matrix list the same distinct whole numbers."""
        if self.heads or self.sides or len(self.values) < 3:
            return False
        across = self.values[0, 1:]
        down = self.values[1:, 0]
        are_ids = not (across % 1).any() and len(set(across)) == len(across) and set(across) == set(down)
        # Most symmetric matrices of three nodes with whole weights pass that test.
        return are_ids and (len(across) > 2 or bool((self.values[1:, 1:] % 1).any()))

    def layout(self, insisted: bool) -> MatrixLayout:
        n, heads, sides = len(self.values), self.heads, self.sides
        order = list(range(n))
        if heads and sides and set(heads) == set(sides):
            places = {label: index for index, label in enumerate(heads)}
            order = [places[label] for label in sides]
        elif heads and sides and not are_default_names(heads):
            is_index = any(sides == list(map(str, range(first, first + n))) for first in (0, 1))
            if not is_index or not (insisted or set(heads).isdisjoint(sides)):
                stray = next(label for label in [*sides, *heads] if (label in sides) != (label in heads))
                raise InputError(
                    f"It looks like a matrix, but its rows and columns name different nodes, such as {stray!r}. "
                    "Give both the same labels, or write one edge on each line."
                    + " If the first column only counts the rows, give --format matrix."
                    * is_index
                )
            sides = None  # a row index
        labels = sides or heads or [str(node) for node in range(n)]
        if len(set(labels)) < n or not all(labels):
            raise InputError("A label of the matrix is missing or repeated. Give each node its own.")
        columns = [self.first_column + index for index in order]
        known = set(heads or ())
        beside_heads = [cell for cell in self.table.row(self.first_row - 1) if cell not in known] if heads else []
        corner = " ".join(beside_heads).strip() or self.table.axis_names
        return MatrixLayout(self.titles, self.first_row, columns, labels, self.width, corner)


def _unless(edges_are_implausible: bool) -> bool:
    """Say that a square is no matrix, unless it makes no sense as an edge list either."""
    if edges_are_implausible:
        raise InputError(f"It could be an adjacency matrix. If it is, give --format matrix. {_OTHER_WAY}")
    return False


def _is_size_line(fields: list[str], width: int) -> bool:
    filled = [field for field in fields if field]
    return len(filled) <= 2 < width and set(filled) == {str(width)}


def _has_labels_last(table: Table, top: int, left: int, width: int, rows: int) -> bool:
    """With no header, the last column alone holds text."""
    front, last = (table.spell(table.column(index, top)[:rows]) for index in (left, left + width - 1))
    are_names = len(set(last)) == rows and all(last) and not any(map(is_number, last))
    return rows == width - 1 and are_names and all(map(is_number, filter(None, front)))
