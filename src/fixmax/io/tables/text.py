"""A table from delimited text. Long plain stretches go through pandas' reader, and the rest line by line."""

from dataclasses import replace

import numpy as np

from fixmax.errors import InputError
from fixmax.io.raw.limits import check_row_lengths, check_wide_table
from fixmax.io.tables.bulk import cut_in_bulk
from fixmax.io.tables.cells import SPACE, Table, TableBuilder, check_rows
from fixmax.io.tables.dialect import Dialect
from fixmax.io.tables.wrapping import unwrapped

# Titles, headers and comments are at the top, which is cut by line. A small file then never imports pandas.
TOP_CHARACTERS = 2**16
BLOCK_CHARACTERS = 2**24  # bounds the memory that cutting takes


def table_of_text(text: str) -> Table:
    check_rows(text.count("\n"))
    check_row_lengths(text)
    text = unwrapped(text)
    dialect = Dialect.of(text)
    check_wide_table(text, None if dialect.delimiter == SPACE else dialect.delimiter)
    table = _Cutter(text, dialect).table()
    if dialect.delimiter == "\t" and _misfits(table) and " " in text:
        # Spaces may take the place of tabs only far down.
        by_spaces = _Cutter(text, replace(dialect, delimiter=SPACE)).table()
        return by_spaces if _misfits(by_spaces) < _misfits(table) else table
    return table


def _misfits(table: Table) -> int:
    return int(np.count_nonzero(table.widths != table.usual_width)) if len(table) else 0


class _Cutter:
    """An iterator over the lines that are still to be cut."""

    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text, self.dialect, self.builder = text, dialect, TableBuilder()
        self.position = self.lines_done = 0
        self.comments: list[tuple[int, str]] = []
        self.starts_with_quote: set[int] = set()

    def __iter__(self) -> "_Cutter":
        return self

    def __next__(self) -> str:
        if self.position == len(self.text):
            raise StopIteration
        start, self.position = self.position, self._line_end(self.position)
        self.lines_done += 1
        return self.text[start : self.position]

    def table(self) -> Table:
        self._cut_by_line(self._line_end(TOP_CHARACTERS))
        while self.position < len(self.text):
            end = self._line_end(self.position + BLOCK_CHARACTERS)
            block = self.text[self.position : end]
            if found := cut_in_bulk(block, self.dialect.delimiter):
                self.builder.add_rows(self.lines_done + 1, *found)
                self.position, self.lines_done = end, self.lines_done + block.count("\n")
            else:
                self._cut_by_line(end)
        return self.builder.finish(
            unit="Line",
            delimiter=self.dialect.delimiter,
            comments=self.comments,
            split_comment=self.dialect.cut,
            starts_with_quote=frozenset(self.starts_with_quote),
        )

    def _line_end(self, position: int) -> int:
        return self.text.find("\n", position) + 1 or len(self.text)

    def _cut_by_line(self, end: int) -> None:
        while self.position < end:
            line = next(self)
            number, stripped = self.lines_done, line.strip()
            if self.dialect.is_comment(stripped):
                self.comments.append((number, stripped))
                continue
            if self.position <= TOP_CHARACTERS and stripped[:1] == '"':
                self.starts_with_quote.add(number)
            try:
                self.builder.add_row(number, self.dialect.cut(line, self))
            except InputError as error:
                raise InputError(f"Line {number}: {error}") from None
