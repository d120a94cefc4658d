"""An adjacency matrix, with labels on both sides, on one or on none."""

from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.doubts import doubt
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import as_number, is_missing_value, is_number
from fixmax.io.tables.cells import Table
from fixmax.io.tables.layout.evidence import WIDEST_LIKELY_EDGE_LIST, Body
from fixmax.io.tables.layout.margins import Margins, find_margins
from fixmax.io.tables.layout.top import are_default_names

TRUTH_VALUES = {"true": "1", "false": "0"}
_MANY_ZEROS = 0.25  # no column of nodes or of weights has so many
_OTHER_WAY = "If it is an edge list, give --format edgelist."


@dataclass(frozen=True)
class MatrixLayout:
    """Row i is ``labels[i]``. So is the table's column ``columns[i]``."""

    titles: int
    first_row: int
    columns: list[int]
    labels: list[str]
    width: int  # of the table, with any labels and totals
    corner: str  # the text where the labels of the rows and of the columns meet


def find_matrix(table: Table, titles: int, options: GraphOptions) -> MatrixLayout | None:
    insisted = options.format == "matrix"
    square = _Square.of(table, titles, options.header, insisted)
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
        doubt(
            "The first row and column of the matrix were read as weights, but could be the nodes' ids. "
            "If they are, give --header. If they are weights, give --no-header."
        )
    return square.layout()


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
    def of(cls, table: Table, titles: int, header: bool | None, insisted: bool) -> "_Square | None":
        if len(table) - titles > table.widths.max() + 2:
            return None
        filled = [column.index for column in Body(table, titles).filled]
        if len(filled) < 2:
            return None
        left, width = filled[0], filled[-1] + 1 - filled[0]
        top = titles + _is_size_line(table.row(titles), width)
        if titles and len(table) - titles == width - 1 == table.widths[titles - 1] and header is not False:
            top = titles = titles - 1  # a header with no cell for the corner
        end = left + width
        margins = Margins() if header is False else find_margins(table, top, left, width)
        rows, width = len(table) - top - margins.below, width - margins.right
        first = table.row(top)[left : left + width]
        labels_last = _has_labels_last(table, top, left, width, rows)
        if rows == width and header is None:
            header = labels_last or margins != Margins() or _has_labels_on_both_sides(table, top, left, first, width)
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
        heads = (first[:n] if labels_last else first[-n:]) if has_heads else None
        sides = table.spell(table.column(left + n * labels_last, first_row)[:n]) if width > n else None
        if heads is not None and len(heads) < n:
            return None
        return cls(table, titles, first_row, first_column, end, values, heads, sides)

    def is_matrix(self) -> bool:
        values, n = self.values, len(self.values)
        diagonal = np.diagonal(values)
        hollow = bool(((diagonal == 0) | np.isnan(diagonal)).all()) and not np.isnan(values).all()
        binary = bool(np.isin(values, (0, 1)).all())
        if self.heads and self.sides and set(self.heads) == set(self.sides):
            if are_default_names(self.heads) and n < WIDEST_LIKELY_EDGE_LIST and not (hollow or binary):
                # pandas writes a short edge list with its index in just this way.
                return self._in_doubt(not self.table.has_header)
            return True
        if n < 3:
            return self._is_matrix_of_two(hollow)
        wide, complete = n > WIDEST_LIKELY_EDGE_LIST, not np.isnan(values).any()
        zeros = values == 0
        # A source may well be node 0 throughout, so the first column is left out.
        zeros_further_right = float(zeros[:, 1:].mean()) >= _MANY_ZEROS
        if self.sides and not self.heads and all(map(is_number, self.sides)) and not wide:
            # Numbered rows, or a few edges with four or five columns.
            return self._in_doubt(hollow or zeros_further_right) if complete else False
        symmetric = np.array_equal(values, values.T, equal_nan=True)
        no_ends = bool((np.nan_to_num(values[:, :2]) % 1).any())
        if hollow and not np.isnan(values[:, 2:]).all(axis=0).any():
            return True
        if (symmetric and n > 3) or (wide and (zeros.mean() >= _MANY_ZEROS or no_ends)):
            return True
        if self.sides:
            return self._in_doubt(wide or zeros_further_right) if complete else False
        if binary or no_ends or (wide and complete and not self.heads):
            raise _undecided()
        if n > 3 and complete:
            return self._in_doubt(zeros_further_right)
        return self._in_doubt(False) if wide or zeros[:, 2].any() or (complete and not self.heads) else False

    def _is_matrix_of_two(self, hollow: bool) -> bool:
        """Two rows are too few to show a matrix, so the most that they get is a refusal or a doubt."""
        values = self.values
        if np.isnan(values).any():
            return False
        would_be_ends = values[:, :1] if self.sides else values
        fractions = np.count_nonzero(would_be_ends % 1)
        if fractions > 1:
            raise _undecided()
        would_be_apart = set(values[0]).isdisjoint(values[1])
        is_one_way = hollow and values[0, 1] != values[1, 0]
        if fractions or (not self.sides and (would_be_apart or is_one_way)):
            return self._in_doubt(False)
        return False

    def may_begin_with_ids(self) -> bool:
        """Tell whether the first row and column of a bare matrix list the same distinct whole numbers."""
        if self.heads or self.sides or len(self.values) < 3:
            return False
        across = self.values[0, 1:]
        down = self.values[1:, 0]
        are_ids = not (across % 1).any() and len(set(across)) == len(across) and set(across) == set(down)
        # Most symmetric matrices of three nodes with whole weights pass that test.
        return are_ids and (len(across) > 2 or bool((self.values[1:, 1:] % 1).any()))

    def layout(self) -> MatrixLayout:
        n, heads, sides = len(self.values), self.heads, self.sides
        order = list(range(n))
        if heads and sides and set(heads) == set(sides):
            places = {label: index for index, label in enumerate(heads)}
            order = [places[label] for label in sides]
        elif heads and sides and not (are_default_names(heads) or _is_mangled(heads, sides)):
            if not any(sides == list(map(str, range(first, first + n))) for first in (0, 1)):
                stray = next(label for label in [*sides, *heads] if (label in sides) != (label in heads))
                raise InputError(
                    f"It looks like a matrix, but its rows and columns name different nodes, such as {stray!r}. "
                    "Give both the same labels, or write one edge on each line."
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

    @staticmethod
    def _in_doubt(edges_are_implausible: bool) -> bool:
        """Not a matrix, then: refuse the table, or say that it could be one."""
        if edges_are_implausible:
            raise _undecided()
        doubt("The table is square, and was read as an edge list. If it is an adjacency matrix, give --format matrix.")
        return False


def _undecided() -> InputError:
    return InputError(f"It could be an adjacency matrix. If it is, give --format matrix. {_OTHER_WAY}")


def _is_size_line(fields: list[str], width: int) -> bool:
    filled = [field for field in fields if field]
    return len(filled) <= 2 < width and set(filled) == {str(width)}


def _has_labels_last(table: Table, top: int, left: int, width: int, rows: int) -> bool:
    """The last column names the nodes that the header does; or, with no header, it alone holds text."""
    front, last = (table.spell(table.column(index, top)[:rows]) for index in (left, left + width - 1))
    if rows == width:
        heads = table.row(top)[left : left + width - 1]
        return not is_number(last[0]) and set(heads) == set(last[1:]) and len(set(heads)) == width - 1 > 1
    are_names = len(set(last)) == rows and all(last) and not any(map(is_number, last))
    return rows == width - 1 and are_names and all(map(is_number, filter(None, front)))


def _has_labels_on_both_sides(table: Table, top: int, left: int, first: list[str], width: int) -> bool:
    if len(first) < width or not first[0] or not any(map(is_number, first)):
        return not set(map(str.lower, first)) <= TRUTH_VALUES.keys()
    sides = table.spell(table.column(left, top + 1))
    if not is_number(first[0]):
        return width > 3 and set(first[1:]) == set(sides) and first[0] not in ("-", "NA")
    counting = any(first[1:] == sides == [str(start + i) for i in range(width - 1)] for start in (0, 1))
    if counting and width > WIDEST_LIKELY_EDGE_LIST:
        raise InputError(
            "It looks like a matrix whose first row and column count its nodes. If they are labels, give --header. "
            "If they are weights, give --no-header."
        )
    return False


def _is_mangled(heads: list[str], sides: list[str]) -> bool:
    """R turns the column names 1 and New York into X1 and New.York."""
    return all(
        "".join(filter(str.isalnum, head)) in (plain := "".join(filter(str.isalnum, side)), f"X{plain}")
        for head, side in zip(heads, sides, strict=True)
    )
