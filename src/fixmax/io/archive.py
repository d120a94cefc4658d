"""Zip files, and the layout in which Netzschleuder ships a network."""

import csv
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from fixmax.errors import InputError, naming_file
from fixmax.io.builder import Builder, Parsed
from fixmax.io.limits import check_bytes, check_count
from fixmax.io.rows import Row
from fixmax.io.unpack import decode
from fixmax.io.weights import choose_column


def unzip(data: bytes) -> dict[str, bytes]:
    """The files in a zip by their bare names, less what macOS adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [(PurePosixPath(info.filename).name, info) for info in archive.infolist() if not info.is_dir()]
            files = [(name, info) for name, info in files if not name.startswith("._") and name != ".DS_Store"]
            check_bytes(sum(info.file_size for _, info in files))
            members = {name: archive.read(info) for name, info in files}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise InputError(f"The zip is truncated, damaged or locked ({error}). Get it again.") from None
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise InputError("It is a spreadsheet or an office document. Save the sheet with the edges as CSV.")
    if len(members) < len(files):
        raise InputError("The zip holds several files of one name. Unpack it, and give one graph.")
    return members


def is_netzschleuder(members: dict[str, bytes]) -> bool:
    return {"edges.csv", "nodes.csv"} <= members.keys()


def read_netzschleuder(members: dict[str, bytes], weight: str | None) -> Parsed:
    """Nodes go by their index, as in edges.csv."""
    with _table(members, "nodes.csv", ["index"]) as (_, rows):
        builder = Builder(fields[0] for _, fields in rows)
    directed = _stated_direction(members)
    with _table(members, "edges.csv", ["source", "target"]) as (header, rows):
        name = choose_column(header[2:], weight)
        column = header.index(name, 2) if name else None
        for line, fields in rows:
            if len(fields) != len(header):
                raise InputError(f"Line {line} has {len(fields)} fields, not {len(header)}. Get the zip again.")
            builder.add(fields[0], fields[1], line, None if column is None else fields[column])
        return builder.finish(directed)


def _stated_direction(members: dict[str, bytes]) -> bool | None:
    if "gprops.csv" not in members:
        return None
    with _table(members, "gprops.csv", ["prop_name"]) as (_, rows):
        stated = next((fields[1].lower() for _, fields in rows if fields[0] == "directed" and len(fields) > 1), "")
    return {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}.get(stated)


@contextmanager
def _table(members: dict[str, bytes], name: str, leading: list[str]) -> Iterator[tuple[list[str], Iterator[Row]]]:
    """The header and the rows. An error while they are in use names the file, so that its line can be found."""
    with naming_file(name):
        text = decode(members[name])
        check_count(text.count("\n") - 1, "rows")
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        # Quotes are escaped by a backslash, and a field can span lines.
        reader = csv.reader(io.StringIO(text), escapechar="\\", skipinitialspace=True)
        header = [field.strip("# ") for field in next(filter(any, reader), [])]
        if [field.lower() for field in header[: len(leading)]] != leading:
            raise InputError(
                f"It does not begin with '# {', '.join(leading)}'. Unpack the zip, and give the edge list alone."
            )
        yield header, ((reader.line_num, [field.strip() for field in fields]) for fields in reader if any(fields))
