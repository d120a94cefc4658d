"""A table from one sheet of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from fixmax.errors import InputError
from fixmax.io.raw.limits import check_count
from fixmax.io.raw.workbook_shape import check_markup
from fixmax.io.tables.cells import Table, TableBuilder, cell_text
from fixmax.notices import notify

MOST_ROWS, MOST_COLUMNS = 2**20, 2**14  # Excel's own limits
_SCAN_BYTES = 2**22  # several times the longest row that Excel can write
# Unpacked. Sheets are streamed, and a full one of ten columns fits. The other parts are held in memory whole.
MOST_SHEET_BYTES, MOST_OTHER_BYTES = 2**29, 2**26
_EDGE_SHEET = re.compile(r"(edge|link|tie|arc)s?[ _-]?(list|table)?", re.IGNORECASE)
_NOTES_SHEET = re.compile(r"read[ _-]?me|notes?|about|info(rmation)?|description|meta ?data|legend|codebook", re.I)
_ROWS_THAT_SHOW_A_TABLE = 50  # room for the titles above it
_STRICT_NAMESPACE = b"purl.oclc.org/ooxml/spreadsheetml"
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how Excel writes what XML cannot hold
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:<v\s*/>|<v></v>|</c>)")


@dataclass(frozen=True)
class Sheet:
    name: str
    table: Table
    unsaved_formula: str | None  # the first cell, such as C2, whose formula has no value and so counts as empty


def read_sheet(data: bytes, sheet: str | int | None) -> Sheet:
    """A formula counts as the value that was last saved with it."""
    import openpyxl

    with _reading():
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(archive)
            _check_shape(archive)
            check_markup(archive)
            _refuse_strict(archive)
            may_lack_values = any(map(_FORMULA_WITHOUT_VALUE.search, _chunks_of_sheets(archive)))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for each in book.worksheets:
            each.reset_dimensions()  # the stated ones can be wrong, either way
        chosen = _only_sheet(book.worksheets) if sheet is None else _named_sheet(book.worksheets, str(sheet))
        builder, comments = TableBuilder(), []
        for number, fields in _rows(chosen):
            if re.match(r"[#%]\s", fields[0]) and not any(fields[1:]):
                comments.append((number, fields[0]))
            else:
                builder.add_row(number, fields)
        unsaved = _unsaved_formula(data, chosen) if may_lack_values else None
    return Sheet(chosen.title, _squared(builder.finish(comments=comments)), unsaved)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and other things that are not cells
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever the zip and XML parsers raise
        raise InputError(f"The workbook is damaged ({error}). Save it again, or save the sheet as CSV.") from None


def _check_size(archive: zipfile.ZipFile) -> None:
    parts = [part for part in archive.infolist() if not part.filename.startswith("xl/media/")]
    sheets = sum(part.file_size for part in parts if part.filename.startswith("xl/worksheets/"))
    others = sum(part.file_size for part in parts) - sheets
    for size, most, what in (sheets, MOST_SHEET_BYTES, "sheets"), (others, MOST_OTHER_BYTES, "texts and styles"):
        if size > most:
            raise InputError(
                f"Its {what} unpack to more than {most / 2**20:g} MiB, which is the limit for a workbook. "
                "Save the sheet as CSV."
            )


def _check_shape(archive: zipfile.ZipFile) -> None:
    """openpyxl is slow, and holds a whole row in memory. A scan of the bare XML finds an oversized sheet at once."""
    for name in filter(re.compile(r"xl/worksheets/[^/]+").fullmatch, archive.namelist()):
        rows = 0
        with archive.open(name) as sheet:
            while chunk := sheet.read(_SCAN_BYTES):
                rows += (ended := chunk.count(b"</row>"))
                if rows > MOST_ROWS or chunk.count(b"<c ") + chunk.count(b"<c>") > (ended + 1) * MOST_COLUMNS:
                    raise _oversized()


def _refuse_strict(archive: zipfile.ZipFile) -> None:
    with archive.open("xl/workbook.xml") as part:
        if _STRICT_NAMESPACE in part.read(_SCAN_BYTES):
            raise InputError(
                "It is a Strict Open XML (Strict OOXML) workbook, which fixmax does not read. "
                "Save it as an ordinary Excel workbook (.xlsx), or save the sheet as CSV."
            )


def _chunks_of_sheets(archive: zipfile.ZipFile) -> Iterator[bytes]:
    """Each ends where a row does, so that no cell is cut in two."""
    for name in filter(re.compile(r"xl/worksheets/[^/]+").fullmatch, archive.namelist()):
        with archive.open(name) as sheet:
            rest = b""
            while chunk := sheet.read(_SCAN_BYTES):
                rows, _, rest = (rest[-_SCAN_BYTES:] + chunk).rpartition(b"</row>")
                yield rows


def _unsaved_formula(data: bytes, sheet: Any) -> str | None:
    """A program that writes formulas need not compute them. openpyxl shows formulas or values, never both."""
    import openpyxl

    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet.title]
    formulas.reset_dimensions()
    for written, saved in zip(formulas.iter_rows(), sheet.iter_rows(), strict=True):
        for formula, cell in zip(written, saved, strict=True):
            if formula.data_type == "f" and cell.value is None and cell.data_type != "str":  # "str" is an empty text
                return str(formula.coordinate)
    return None


def _oversized() -> InputError:
    return InputError(
        f"It has more than {MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns, which is the limit for a sheet. "
        "Save it as CSV."
    )


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """Those with something in them, less their empty cells on the right."""
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        check_count(cells := cells + len(values), "cells")
        if number > MOST_ROWS or len(values) > MOST_COLUMNS:
            raise _oversized()
        fields = ["" if value is None else _text(value) for value in values]
        if any(fields):
            while not fields[-1]:
                fields.pop()
            yield number, fields


def _text(value: Any) -> str:
    text = cell_text(value)
    return _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), text).strip() if "_x" in text else text


def _squared(table: Table) -> Table:
    """A sheet has no short rows, only empty cells."""
    width = int(table.widths.max(initial=0))
    if (table.widths == width).all():
        return table
    check_count(width * len(table), "cells")
    builder = TableBuilder()
    for row, number in enumerate(table.numbers.tolist()):
        builder.add_row(number, table.row(row) + [""] * (width - table.widths[row]))
    return builder.finish(comments=table.comments)


def _named_sheet(sheets: list[Any], wanted: str) -> Any:
    by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_name |= {sheet.title.casefold(): sheet for sheet in sheets}
    if wanted.casefold() not in by_name:
        raise InputError(f"It has no sheet {wanted!r}. Choose one of {_titles(sheets)}.")
    return by_name[wanted.casefold()]


def _only_sheet(sheets: list[Any]) -> Any:
    filled = [sheet for sheet in sheets if list(islice(_rows(sheet), 1))] or sheets[:1]
    if len(filled) == 1:
        return filled[0]
    likely = [sheet for sheet in filled if _EDGE_SHEET.fullmatch(sheet.title.strip())]
    likely = likely or list(filter(_may_hold_a_graph, filled))
    if len(likely) != 1:
        raise InputError(f"It has the sheets {_titles(filled)}. Say which holds the graph, with --sheet NAME.")
    notify(f"Of the sheets {_titles(filled)}, only {likely[0].title!r} was read. For another, give --sheet NAME.")
    return likely[0]


def _may_hold_a_graph(sheet: Any) -> bool:
    """Notes go by such a name, or fill one cell in each row."""
    rows = islice(_rows(sheet), _ROWS_THAT_SHOW_A_TABLE)
    return not _NOTES_SHEET.fullmatch(sheet.title.strip()) and any(sum(map(bool, fields)) > 1 for _, fields in rows)


def _titles(sheets: list[Any]) -> str:
    return ", ".join(repr(sheet.title) for sheet in sheets)
