"""The formats that fixmax reads: one entry each, which says how it is recognised and who reads it."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from fixmax.errors import InputError
from fixmax.io.formats import gexf, gml, graph6, graphml, gt, matrix_market, node_link, pajek, sif
from fixmax.io.formats.delimited import WHAT_IS_READ, read_delimited
from fixmax.io.formats.markup import root_tag
from fixmax.io.formats.neighbour_lists import is_adjlist, read_adjlist, read_neighbours
from fixmax.io.formats.netzschleuder_zip import is_netzschleuder_zip, read_netzschleuder_zip
from fixmax.io.formats.xlsx import read_xlsx
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.raw import archive
from fixmax.io.raw.unpack import NotText

Test = Callable[[Source], bool]


def _never(source: Source) -> bool:
    return False


@dataclass(frozen=True)
class Format:
    name: str  # for --format
    title: str  # as it follows "Read "
    read: Callable[[Source, GraphOptions], Parsed]
    by_content: Test = _never
    by_suffix: Test = _never  # asked only if no format is recognised by its content
    binary: bool = False
    options: tuple[str, ...] = ()  # which of columns, header and sheet it takes
    needs_direction: bool = False  # a file that gives none is refused, in place of being read as undirected


def _named(*suffixes: str, holding: str = "") -> Test:
    """A damaged file keeps its name, and some text typical of its format. Its reader can say what is wrong."""
    return lambda source: bool(source.suffixes.intersection(suffixes)) and holding in source.text


def _is_workbook(source: Source) -> bool:
    return archive.is_zip(source.data) and "xl/workbook.xml" in archive.names(source.data)


def _is_damaged_mtx(source: Source) -> bool:
    return ".mtx" in source.suffixes and not matrix_market.is_whole_but_for_its_banner(source.text)


_TABLE_OPTIONS = ("columns", "header")
_EDGE_LIST = Format("edgelist", "an edge list", read_delimited, options=_TABLE_OPTIONS)
_MATRIX = Format("matrix", "an adjacency matrix", read_delimited, options=_TABLE_OPTIONS)
_WORKBOOK = Format("xlsx", "an xlsx workbook", read_xlsx, _is_workbook, binary=True, options=(*_TABLE_OPTIONS, "sheet"))

FORMATS = (
    _EDGE_LIST,
    _MATRIX,
    Format("adjlist", "an adjacency list", read_adjlist, by_suffix=is_adjlist, options=("header",)),
    Format("neighbours", "rows of neighbours", read_neighbours, options=("header",)),
    _WORKBOOK,
    Format("graphml", "a GraphML file", graphml.read_graphml, graphml.is_graphml, _named(".graphml", holding="<")),
    Format("gexf", "a GEXF file", gexf.read_gexf, gexf.is_gexf, _named(".gexf", holding="<edge")),
    Format("gml", "a GML file", gml.read_gml, gml.is_gml, _named(".gml", holding="[")),
    Format("pajek", "a Pajek file", pajek.read_pajek, pajek.is_pajek, _named(".paj", holding="*")),
    Format(
        "mtx", "a Matrix Market file", matrix_market.read_matrix_market, matrix_market.is_matrix_market, _is_damaged_mtx
    ),
    Format("sif", "a SIF file", sif.read_sif, by_suffix=sif.is_sif),
    Format("json", "node-link JSON", node_link.read_node_link, node_link.is_json),
    Format("graph6", "a graph6 file", graph6.read_graph6, graph6.is_graph6, _named(*graph6.SUFFIXES)),
    Format("gt", "a graph-tool file", gt.read_gt, gt.is_gt, binary=True),
    Format(
        "netzschleuder",
        "a Netzschleuder zip",
        read_netzschleuder_zip,
        is_netzschleuder_zip,
        binary=True,
        needs_direction=True,
    ),
)

# A file with such a name may pass for an edge list, and is seldom one.
_SUFFIXES_OF_OTHER_FORMATS = {".graphml", ".gml", ".paj", ".gt", ".dl", ".dot", ".gdf", ".lgl", ".metis"}


def recognise(source: Source, name: str | None) -> Format:
    """The format with this name, or else the one that the file shows. Text that shows none is a table."""
    asked = None if name is None else _by_name(name)
    if found := next((entry for entry in FORMATS if entry.binary and entry.by_content(source)), None):
        if asked in (None, found) or (found is _WORKBOOK and asked in (_EDGE_LIST, _MATRIX)):
            return found
        raise InputError(f"It is {found.title}, so --format {name} does not fit. Leave it out.")
    if archive.is_zip(source.data):
        raise InputError(f"It is a zip of several files, and no workbook. {WHAT_IS_READ}")
    try:
        text = source.text
    except NotText as error:
        raise InputError(f"{error} {WHAT_IS_READ}") from None
    if not text or text.isspace():
        raise InputError("It is empty, so it holds no edges. Export it again.")
    if asked is None:
        return _of_text(source)
    if asked.binary:
        raise InputError(f"It is text, and not {asked.title}. Leave out --format.")
    return asked


def _by_name(name: str) -> Format:
    for entry in FORMATS:
        if entry.name == name:
            return entry
    raise InputError(f"There is no format {name!r}. Choose one of {', '.join(entry.name for entry in FORMATS)}.")


def _only_begins_like_json(source: Source) -> bool:
    """Tell whether a text with no JSON key shows another format. graph6 on 28 or 60 nodes begins with a bracket."""
    if re.search(r'"\s*:', source.text):
        return False
    return any(entry.by_suffix(source) for entry in FORMATS) or graph6.resembles_graph6(source.text)


def _of_text(source: Source) -> Format:
    if source.text.startswith("version https://git-lfs"):
        raise InputError("It is a Git LFS pointer, which stands in for the data. Fetch that with `git lfs pull`.")
    found = next((entry for entry in FORMATS if not entry.binary and entry.by_content(source)), None)
    if found and not (found.name == "json" and _only_begins_like_json(source)):
        return found
    if root_tag(source.text):
        raise InputError(f"It is <{root_tag(source.text)}> markup. {WHAT_IS_READ}")
    if found := next((entry for entry in FORMATS if entry.by_suffix(source)), None):
        return found
    if graph6.resembles_graph6(source.text):  # its alphabet has "|", so it could pass for a table
        raise InputError(
            "It looks like graph6, sparse6 or digraph6. If so, give --format graph6. "
            "If it is an edge list, give --format edgelist."
        )
    if claimed := source.suffixes & _SUFFIXES_OF_OTHER_FORMATS:
        raise InputError(
            f"It cannot be read as a {min(claimed)} file. {WHAT_IS_READ} If it is an edge list, give --format edgelist."
        )
    return _EDGE_LIST
