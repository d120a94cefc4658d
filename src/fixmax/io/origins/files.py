"""From a path to its edges: unpack the file, find its format, and hand it to that format's reader."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fixmax.errors import InputError, naming_file
from fixmax.io import formats
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.raw import archive
from fixmax.io.raw.unpack import read_bytes


def read_file(path: Path, options: GraphOptions, look_up_direction: Callable[[], bool | None] = lambda: None) -> Parsed:
    """``look_up_direction`` is asked about a Netzschleuder zip if neither it nor the options give the direction."""
    with naming_file(path):
        source = _without_wrapping_zip(Source(path.name, read_bytes(path)))
        chosen = formats.recognise(source, options.format)
        options.refuse_unused(f"a file in the format {chosen.name}", ("format", *chosen.options))
        parsed = chosen.read(source, options)
        if chosen.needs_direction and not parsed.states_direction and options.directed is None:
            if (directed := look_up_direction()) is None:
                raise InputError(
                    "This zip does not say whether the graph is directed. Give --directed or --undirected."
                )
            parsed = replace(parsed, edges=replace(parsed.edges, directed=directed), states_direction=True)
    return replace(parsed, kind=parsed.kind or chosen.title)


def _without_wrapping_zip(source: Source) -> Source:
    """A zip around one file is only a compression."""
    if archive.is_zip(source.data) and len(archive.names(source.data)) == 1:
        name, data = archive.unzip(source.data).popitem()
        return Source(name, data)
    return source
