"""A scan of a workbook's bare XML for what openpyxl would hold in memory all at once: a long row, or deep nesting."""

import re
import zipfile
from typing import IO

from fixmax.errors import InputError
from fixmax.io.raw.limits import check_depth

MOST_TAGS_IN_A_ROW = 2**21  # over a hundred for each of Excel's columns, and room for the links below the last row
_SCAN_BYTES = 2**20
_LAST_ROW_END = re.compile(rb".*</(?:\w+:)?row\s*>", re.DOTALL)


def check_markup(archive: zipfile.ZipFile) -> None:
    """Tags are counted whatever their names, since openpyxl builds even those that it does not know."""
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")) and not name.startswith("xl/media/"):
            with archive.open(name) as part:
                _scan(part)


def _scan(part: IO[bytes]) -> None:
    depth = in_row = 0
    is_sheet = False
    while chunk := part.read(_SCAN_BYTES):
        while chunk[-1:] in b"</" and len(chunk) < _SCAN_BYTES + 2 and (more := part.read(1)):
            chunk += more  # so that no "</" or "/>" is cut in two
        tags = chunk.count(b"<")
        depth += tags - 2 * chunk.count(b"</") - sum(map(chunk.count, (b"/>", b"<?", b"<!")))
        check_depth(depth)
        is_sheet = is_sheet or b"sheetData" in chunk
        ended = _LAST_ROW_END.match(chunk) if is_sheet else None
        in_row = chunk.count(b"<", ended.end()) if ended else in_row + tags
        if is_sheet and in_row > MOST_TAGS_IN_A_ROW:
            raise InputError("A row has more cells than the limit for a sheet. Save the sheet as CSV.")
