"""What can be seen in the columns of a table. The rules draw their conclusions from this."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fixmax.io.parts.weights import as_number
from fixmax.io.tables.cells import BLANK, Table
from fixmax.io.tables.dialect import KONECT_BANNER

WIDEST_LIKELY_EDGE_LIST = 4  # source, target, weight and time
_SAMPLE_ROWS = 1000  # spread over the table; enough to tell what kind of thing a column holds
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|(19|20)\d\d-(0[1-9]|1[0-2])"
    rf"|\d\d?[- ]{_MONTH}[- ](\d\d){{1,2}}|{_MONTH} \d\d?,? \d{{4}}"
)
_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?( ?(Z|UTC|[-+]\d\d:?\d\d))?"
_DATE_OR_CLOCK = re.compile(rf"({_DATE})([ T]{_CLOCK})?|{_CLOCK}", re.IGNORECASE)
# Times as numbers: Unix time from 1990 to 2040 in s, ms, µs and ns; and the same years written as YYYYMMDD[hhmmss].
_TIME_RANGES = (
    *((6.3e8 * scale, 2.21e9 * scale) for scale in (1, 1e3, 1e6, 1e9)),
    *((1.99e7 * scale, 2.04e7 * scale) for scale in (1, 1e4, 1e6)),
)


@dataclass(frozen=True, eq=False)
class Column:
    table: Table
    index: int
    codes: np.ndarray

    @cached_property
    def holds(self) -> np.ndarray:
        """For each of the table's texts, whether it is in this column."""
        found = np.zeros(len(self.table.texts), bool)
        found[self.codes] = True
        found[BLANK] = False
        return found

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(self.holds))

    @cached_property
    def sampled_rows(self) -> np.ndarray:
        filled = np.flatnonzero(self.codes)
        return filled[:: len(filled) // _SAMPLE_ROWS + 1]

    @cached_property
    def sample(self) -> list[str]:
        return self.table.spell(self.codes[self.sampled_rows])

    @cached_property
    def numbers(self) -> np.ndarray:
        """The sample, with NaN for what is no number."""
        return np.array([as_number(text) for text in self.sample])

    @cached_property
    def is_numeric(self) -> bool:
        """Mostly so: one bad weight must not change what a column is."""
        return 2 * int(np.isfinite(self.numbers).sum()) > len(self.numbers)

    @cached_property
    def has_fractions(self) -> bool:
        return self.is_numeric and bool((self.numbers[np.isfinite(self.numbers)] % 1).any())

    @cached_property
    def is_dates(self) -> bool:
        return bool(self.sample) and all(map(_DATE_OR_CLOCK.fullmatch, self.sample))

    @property
    def is_time_stamps(self) -> bool:
        return any(((low <= self.numbers) & (self.numbers <= high)).all() for low, high in _TIME_RANGES)

    @property
    def is_sorted(self) -> bool:
        numbers = self.numbers
        return bool((numbers[1:] >= numbers[:-1]).all() or (numbers[1:] <= numbers[:-1]).all())

    @property
    def counts_rows(self) -> bool:
        return any((self.numbers == self.sampled_rows + first).all() for first in (0, 1))

    @property
    def never_repeats(self) -> bool:
        return self.distinct == len(self.codes)


@dataclass(frozen=True, eq=False)
class Body:
    """The rows that hold the data, and the header's names if there is one."""

    table: Table
    first_row: int
    names: list[str] | None = None
    default_names: bool = False  # a program made them up, so they say nothing

    def __len__(self) -> int:
        return len(self.table) - self.first_row

    @cached_property
    def is_konect(self) -> bool:
        return bool(KONECT_BANNER.match(self.table.preamble))

    @cached_property
    def width(self) -> int:
        if self.names:
            return len(self.names)
        return int(self.table.widths[self.first_row :].max()) if self.is_konect else self.table.usual_width

    @cached_property
    def columns(self) -> list[Column]:
        return [Column(self.table, index, self.table.column(index, self.first_row)) for index in range(self.width)]

    @cached_property
    def filled(self) -> list[Column]:
        return [column for column in self.columns if column.codes.any()]

    def name(self, index: int) -> str:
        """What the owner called a column, in lower case; empty if nothing."""
        return self.names[index].casefold() if self.names and not self.default_names else ""

    def title(self, index: int) -> str:
        """A column as the user is told of it."""
        return repr(self.names[index]) if self.names and self.name(index) else str(index + 1)


def overlap(first: Column, second: Column) -> float:
    """The share of their texts that both hold. The two ends of edges mostly draw on the same nodes."""
    both = int(np.count_nonzero(first.holds & second.holds))
    return both / max(1, first.distinct + second.distinct - both)


def loop_share(first: Column, second: Column) -> float:
    return float(np.mean(first.codes == second.codes))


def repeat_share(first: Column, second: Column) -> float:
    """The share of rows whose pair has come before."""
    pairs = np.sort(first.codes.astype(np.int64) * len(first.holds) + second.codes)
    return float(np.count_nonzero(pairs[1:] == pairs[:-1]) / len(pairs))


def is_connected(first: Column, second: Column) -> bool:
    links = sparse.csr_matrix((np.ones(len(first.codes)), (first.codes, second.codes)), (len(first.holds),) * 2)
    parts = csgraph.connected_components(links, directed=False)[1][first.holds | second.holds]
    return bool((parts == parts[0]).all())
