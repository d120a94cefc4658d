"""The zip of CSV files in which Netzschleuder ships a network. pandas' reader cannot name a line."""

import csv
import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fixmax.errors import InputError, naming_file
from fixmax.io.formats.builder import Builder
from fixmax.io.parts.attributes import Columns
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw import archive
from fixmax.io.raw.limits import check_count
from fixmax.io.raw.unpack import decode

Rows = Iterator[tuple[int, list[str]]]  # each with its line

_LAYOUT = "_pos"  # the column of the site's own drawing, which is most of nodes.csv


def is_netzschleuder_zip(source: Source) -> bool:
    data = source.data
    return archive.is_zip(data) and archive.is_netzschleuder(set(map(archive.bare_name, archive.names(data))))


def read_netzschleuder_zip(source: Source, options: GraphOptions) -> Parsed:
    """Nodes go by their index, as in edges.csv."""
    members = archive.unzip(source.data)
    builder, attributes = _nodes(members)
    directed = _stated_direction(members)
    with _table(members, "edges.csv", ["source", "target"]) as (header, rows):
        name = choose_column(header[2:], options.weight)
        column = header.index(name, 2) if name else None
        for line, fields in rows:
            if len(fields) != len(header):
                raise InputError(f"Line {line} has {len(fields)} fields, not {len(header)}. Get the zip again.")
            builder.add(fields[0], fields[1], line, None if column is None else fields[column])
        weight = f"the column {name!r}" if name else ""
        return builder.finish(directed, weight, attributes=attributes, id_name="index")


def _nodes(members: dict[str, bytes]) -> tuple[Builder, Columns]:
    with _table(members, "nodes.csv", ["index"]) as (header, rows):
        columns: dict[int, list[str]] = {place: [] for place, name in enumerate(header) if name not in ("", _LAYOUT)}
        for _, fields in rows:
            for place, values in columns.items():
                values.append(fields[place] if place < len(fields) else "")
        return Builder(columns.pop(0)), {header[place]: values for place, values in columns.items()}


def _stated_direction(members: dict[str, bytes]) -> bool | None:
    if "gprops.csv" not in members:
        return None
    with _table(members, "gprops.csv", ["prop_name"]) as (_, rows):
        stated = next((fields[1].lower() for _, fields in rows if fields[0] == "directed" and len(fields) > 1), "")
    return {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}.get(stated)


@contextmanager
def _table(members: dict[str, bytes], name: str, leading: list[str]) -> Iterator[tuple[list[str], Rows]]:
    """The header and the rows. An error while they are in use names the file, so that its line can be found."""
    with naming_file(name), ExitStack() as undo:
        text = decode(members[name])
        check_count(text.count("\n") - 1, "rows")
        # The limit is the whole process's, so it is put back.
        undo.callback(csv.field_size_limit, csv.field_size_limit(max(csv.field_size_limit(), len(text))))
        # Quotes are escaped by a backslash, and a field can span lines.
        reader = csv.reader(io.StringIO(text), escapechar="\\", skipinitialspace=True)
        header = [field.strip("# ") for field in next(filter(any, reader), [])]
        if [field.lower() for field in header[: len(leading)]] != leading:
            raise InputError(
                f"It does not begin with '# {', '.join(leading)}'. Unpack the zip, and give the edge list alone."
            )
        yield header, ((reader.line_num, [field.strip() for field in fields]) for fields in reader if any(fields))
