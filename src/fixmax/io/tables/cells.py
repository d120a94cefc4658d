"""A table: rows of text cells, whatever they came from, with no meaning given to them yet."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from fixmax.io.raw.limits import check_count

BLANK = 0  # the code of an empty cell
SPACE = " "  # as a delimiter: any run of spaces and tabs
_ROWS_THAT_SET_THE_WIDTH = 200
_ROOM_FOR_TITLES = 1000  # rows that are not edges, and so do not count towards the limit


@dataclass(frozen=True, eq=False)
class Table:
    """Each distinct text is kept once, and a cell is its code. Rows may differ in length; blank ones are left out."""

    texts: list[str]
    cells: np.ndarray  # row after row
    starts: np.ndarray  # of each row in ``cells``, and then the end
    numbers: np.ndarray  # by which the user can find each row
    unit: str = "Row"
    # These four are for text.
    delimiter: str | None = None
    comments: Sequence[tuple[int, str]] = ()
    split_comment: Callable[[str], list[str]] = str.split
    starts_with_quote: frozenset[int] = frozenset()  # the numbers of such rows, near the top
    # These three are for a data frame, whose first row is its header and whose labels need not be text.
    has_header: bool | None = None
    originals: Mapping[str, Hashable] = field(default_factory=dict)
    axis_names: str = ""  # of its rows and then its columns, as the corner of a matrix would give them

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def widths(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def usual_width(self) -> int:
        """The commonest length near the top. In a tie the later rows win, since titles come first."""
        widths = self.widths[:_ROWS_THAT_SET_THE_WIDTH][::-1]
        return int(widths[np.argmax(np.bincount(widths)[widths])])

    @cached_property
    def preamble(self) -> str:
        """The comments above the second row: the first may be a header."""
        end = self.numbers[min(1, len(self) - 1)]
        return "\n".join(comment for number, comment in self.comments if number < end)

    def place(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"

    def codes(self, row: int) -> np.ndarray:
        return self.cells[self.starts[row] : self.starts[row + 1]]

    def row(self, row: int) -> list[str]:
        return self.spell(self.codes(row))

    def spell(self, codes: np.ndarray) -> list[str]:
        return list(map(self.texts.__getitem__, codes.tolist()))

    def column(self, index: int, first_row: int = 0) -> np.ndarray:
        """The codes in one column, blank where a row is too short."""
        codes = self.cells.take(self.starts[first_row:-1] + index, mode="clip")
        codes[self.widths[first_row:] <= index] = BLANK
        return codes


class TableBuilder:
    def __init__(self) -> None:
        self._codes: defaultdict[str, int] = defaultdict(count(BLANK + 1).__next__, {"": BLANK})
        self._cells, self._widths, self._numbers = array("i"), array("i"), array("i")

    def add_row(self, number: int, fields: Sequence[str]) -> None:
        if any(fields):
            self._cells.extend(map(self._codes.__getitem__, fields))
            self._widths.append(len(fields))
            self._numbers.append(number)

    def add_rows(self, first_number: int, texts: Iterable[str], grid: np.ndarray) -> None:
        """Rows of one length, each cell given as a place in ``texts``."""
        grid = np.fromiter(map(self._codes.__getitem__, texts), np.intc)[grid]
        kept = np.flatnonzero(grid.any(axis=1))
        self._cells.frombytes(grid[kept].tobytes())
        self._widths.frombytes(np.full(len(kept), grid.shape[1], np.intc).tobytes())
        self._numbers.frombytes((first_number + kept).astype(np.intc).tobytes())

    def finish(self, **facts: Any) -> Table:
        check_rows(len(self._numbers))
        cells, widths, numbers = (np.frombuffer(part, np.intc) for part in (self._cells, self._widths, self._numbers))
        return Table(list(self._codes), cells, np.r_[0, np.cumsum(widths, dtype=np.int64)], numbers, **facts)


def check_rows(rows: int) -> None:
    check_count(rows - _ROOM_FOR_TITLES, "rows of edges")


def cell_text(value: Any) -> str:
    """A typed cell as it would be written in a CSV file. The id 7 may be stored as 7.0."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 2**63 else repr(number)
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()
