"""A table from one sheet of an Excel workbook. calamine would read an error cell as an empty one, and so as no edge."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from fixmax.errors import InputError
from fixmax.io.parts.remarks import remark
from fixmax.io.raw.limits import check_count
from fixmax.io.tables.cells import Table, TableBuilder, cell_text

# Unpacked. openpyxl streams the rows of a sheet, and holds each row and all other parts whole.
MOST_SHEET_BYTES = 2**29
MOST_OTHER_BYTES = 2**26
MOST_ROW_BYTES = 2**22
_CELLS_OF_AN_EMPTY_ROW = 40  # so that the limit on cells ends a sheet at about Excel's last row
_UNSAVED = "#formula with no saved value!"  # in place of the empty cell, which could pass for no edge
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:<v\s*/>|<v></v>|</c>)")
_EDGE_SHEET = re.compile(r"(edge|link|tie|arc)s?[ _-]?(list|table)?", re.IGNORECASE)
_NOTES_SHEET = re.compile(r"read[ _-]?me|notes?|about|info(rmation)?|description|meta ?data|legend|codebook", re.I)
_ROWS_THAT_SHOW_A_TABLE = 50  # room for the titles above it
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how Excel writes what XML cannot hold


def read_sheet(data: bytes, wanted: str | int | None) -> tuple[str, Table]:
    """Give a sheet's name and its cells. A formula counts as the value that was last saved with it."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and other things that are not cells
            may_lack_values = _scan(zipfile.ZipFile(io.BytesIO(data)))
            sheets = _sheets(data, data_only=True)
            name = _only_sheet(sheets) if wanted is None else _named_sheet(sheets, str(wanted))
            formulas = _sheets(data, data_only=False)[name] if may_lack_values else None
            return name, _table(list(_rows(sheets[name], formulas)))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever the zip and XML parsers raise
        raise InputError(
            f"The workbook is damaged, or of a kind that cannot be read ({error}). Save it as CSV."
        ) from None


def _scan(archive: zipfile.ZipFile) -> bool:
    """Refuse a workbook that is too large, and tell whether a formula may lack its value."""
    parts = [part for part in archive.infolist() if not part.filename.startswith("xl/media/")]
    sheets = [part for part in parts if re.fullmatch(r"xl/worksheets/[^/]+", part.filename)]
    sheet_bytes = sum(part.file_size for part in sheets)
    _check_size(sheet_bytes, MOST_SHEET_BYTES, "Its sheets unpack")
    _check_size(sum(part.file_size for part in parts) - sheet_bytes, MOST_OTHER_BYTES, "Its texts and styles unpack")
    may_lack_values = False
    for part in sheets:
        with archive.open(part) as sheet:
            rest = b""
            while chunk := sheet.read(MOST_ROW_BYTES):
                rows, _, rest = (rest + chunk).rpartition(b"row>")
                _check_size(len(rest), MOST_ROW_BYTES, "A row unpacks")
                may_lack_values |= bool(_FORMULA_WITHOUT_VALUE.search(rows))
    return may_lack_values


def _check_size(size: int, most: int, subject: str) -> None:
    if size > most:
        raise InputError(f"{subject} to more than {most / 2**20:g} MiB, which is the limit. Save the sheet as CSV.")


def _sheets(data: bytes, data_only: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated ones can be wrong, either way
    return {sheet.title: sheet for sheet in book.worksheets}


def _rows(sheet: Any, formulas: Any = None) -> Iterator[tuple[int, list[str]]]:
    """Yield those with something in them, less their empty cells on the right."""
    cells = 0
    rows = sheet.iter_rows(values_only=True) if formulas is None else _marking_unsaved(sheet, formulas)
    for number, values in enumerate(rows, 1):
        cells += max(_CELLS_OF_AN_EMPTY_ROW, len(values))
        check_count(cells, "cells")
        fields = list(map(_text, values))
        if any(fields):
            while not fields[-1]:
                fields.pop()
            yield number, fields


def _marking_unsaved(sheet: Any, formulas: Any) -> Iterator[list[Any]]:
    """A program that writes formulas need not compute them. The type "str" is that of an empty text."""
    for saved, written in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            _UNSAVED if formula.data_type == "f" and cell.value is None and cell.data_type != "str" else cell.value
            for cell, formula in zip(saved, written, strict=True)
        ]


def _text(value: Any) -> str:
    text = cell_text(value)
    return _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), text).strip() if "_x" in text else text


def _table(rows: list[tuple[int, list[str]]]) -> Table:
    """A sheet has no short rows, only empty cells."""
    width = max((len(fields) for _, fields in rows), default=0)
    check_count(width * len(rows), "cells")
    builder = TableBuilder()
    comments = []
    for number, fields in rows:
        if len(fields) == 1 and re.match(r"[#%]\s", fields[0]):
            comments.append((number, fields[0]))
        else:
            builder.add_row(number, fields + [""] * (width - len(fields)))
    return builder.finish(comments=comments)


def _named_sheet(sheets: dict[str, Any], wanted: str) -> str:
    names = {str(number): name for number, name in enumerate(sheets, 1)} | {name.casefold(): name for name in sheets}
    if wanted.casefold() not in names:
        raise InputError(f"It has no sheet {wanted!r}. Choose one of {', '.join(map(repr, sheets))}.")
    return names[wanted.casefold()]


def _only_sheet(sheets: dict[str, Any]) -> str:
    tops = {name: list(islice(_rows(sheet), _ROWS_THAT_SHOW_A_TABLE)) for name, sheet in sheets.items()}
    filled = [name for name in sheets if tops[name]] or [next(iter(sheets))]
    if len(filled) == 1:
        return filled[0]
    # Notes go by such a name, or fill one cell in each row.
    tables = [name for name in filled if any(sum(map(bool, fields)) > 1 for _, fields in tops[name])]
    likely = [name for name in filled if _EDGE_SHEET.fullmatch(name.strip())]
    likely = likely or [name for name in tables if not _NOTES_SHEET.fullmatch(name.strip())]
    if len(likely) != 1:
        raise InputError(f"It has the sheets {', '.join(map(repr, filled))}. Say which to read, with --sheet NAME.")
    remark("its other sheets were not read (see --sheet)")
    return likely[0]
