"""The formats that fixmax does not read. Each is refused by name, for as an edge list it would be another graph."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from fixmax.errors import InputError
from fixmax.io.formats.lookalikes import is_lgl, is_metis
from fixmax.io.formats.markup import root_tag
from fixmax.io.formats.neighbour_lists import NETWORKX_HEADER
from fixmax.io.parts.parsed import Source
from fixmax.io.raw import archive
from fixmax.io.raw.unpack import is_binary

Test = Callable[[Source], bool]

_EXPORT = "Export the graph as GraphML or as an edge list."
_SAVE_SHEET = "Save the sheet with the edges as .xlsx or CSV."
_UNPACK = "Unpack it, and give the file that holds the edges."
_ONE_WAY = "If it is directed, add create_using=networkx.DiGraph."


@dataclass(frozen=True)
class _Unread:
    title: str
    advice: str
    shows: Test = lambda source: False
    suffixes: tuple[str, ...] = ()  # these count only where the content has told nothing


def _magic(pattern: bytes) -> Test:
    return lambda source: bool(re.match(pattern, source.data, re.DOTALL))


def _holds(pattern: str) -> Test:
    return lambda source: any(re.fullmatch(pattern, name) for name in _names(source))


def _names(source: Source) -> list[str]:
    return archive.names(source.data) if archive.is_zip(source.data) else []


def _begins(pattern: str) -> Test:
    return lambda source: bool(re.match(pattern, source.text, re.IGNORECASE))


def _via_python(call: str, what: str = "graph") -> str:
    saved = {"graph": "GraphML", "table": "CSV", "adjacency matrix": "Matrix Market"}[what]
    return f"In Python, `{call}` gives the {what}: pass that to fixmax.load, or save it as {saved}."


_BINARY = (
    _Unread(
        "a Parquet file",
        _via_python("pandas.read_parquet(path)", "table"),
        _magic(rb"PAR1[\0-\10\x15]"),
        (".parquet", ".pq"),
    ),
    _Unread(
        "a Feather file",
        _via_python("pandas.read_feather(path)", "table"),
        _magic(rb"(ARROW1|FEA1)[\0-\10]"),
        (".feather", ".arrow"),
    ),
    _Unread(
        "a SciPy .npz file", _via_python("scipy.sparse.load_npz(path)", "adjacency matrix"), _holds(r"format\.npy")
    ),
    _Unread(
        "a NumPy .npz file", _via_python("numpy.load(path)[NAME]", "adjacency matrix"), _holds(r".*\.npy"), (".npz",)
    ),
    _Unread(
        "a NumPy array (.npy, or alone in an .npz)",
        "In Python, read it with numpy.load. Pass an adjacency matrix to fixmax.load; save rows of edges as CSV.",
        _magic(rb"\x93NUMPY"),
        (".npy",),
    ),
    _Unread(
        "a MATLAB .mat file of version 7.3",
        "In MATLAB, save the adjacency matrix as CSV with writematrix(full(A)).",
        _magic(rb"MATLAB 7\.3 MAT-file"),
    ),
    _Unread(
        "a MATLAB .mat file",
        _via_python("scipy.io.loadmat(path)[NAME]", "adjacency matrix"),
        _magic(rb"MATLAB \d\.\d MAT-file"),
        (".mat",),
    ),
    _Unread("an HDF5 file", _EXPORT, _magic(rb"\x89HDF\r\n"), (".h5", ".hdf5", ".hdf")),
    _Unread(
        "a Python pickle",
        "If you trust it, unpickle it in Python and pass the graph to fixmax.load.",
        _magic(rb"\x80[\2-\5]|c(copy_reg|copyreg|networkx[\w.]*)\n\w+\n"),
        (".pkl", ".pickle", ".gpickle"),
    ),
    _Unread(
        "an RData or RDS file",
        "In R, save the edges with write.csv, or the graph as GraphML.",
        _magic(rb"RD[ABX][23]\n[ABX]\n|X\n\0\0\0"),
        (".rdata", ".rda", ".rds"),
    ),
    _Unread(
        "an old Excel workbook (.xls) or one with a password", _SAVE_SHEET, _magic(rb"\xd0\xcf\x11\xe0"), (".xls",)
    ),
    _Unread("a binary Excel workbook (.xlsb)", _SAVE_SHEET, _holds(r"xl/workbook\.bin")),
    _Unread("an OpenDocument file, such as an .ods spreadsheet", _SAVE_SHEET, _holds("mimetype"), (".ods",)),
    _Unread("an Apple Numbers spreadsheet", _SAVE_SHEET, _holds(r"Index/Document\.iwa")),
    _Unread("an office document", "Save the table with the edges as CSV.", _holds(r"\[Content_Types\]\.xml")),
    _Unread("a PDF document", "Save the table with the edges as CSV.", _magic(rb"%PDF-\d\.\d\s")),
    _Unread("an SQLite database", "Save the table with the edges as CSV.", _magic(rb"SQLite format 3\0")),
    _Unread("a tar archive", _UNPACK, _magic(rb".{257}ustar(\0| +\0)"), (".tar", ".tgz")),
    _Unread("a 7z or RAR archive", _UNPACK, _magic(rb"7z\xbc\xaf|Rar!\x1a")),
)
_TEXT = (
    _Unread(
        "an HTML page",
        "If a download gave it, get the raw file in its place.",
        lambda source: root_tag(source.text) in ("html", "head", "body") or _begins(r"\s*<!doctype html")(source),
    ),
    _Unread("XGMML", "In Cytoscape, export the network as GraphML.", lambda source: root_tag(source.text) == "graph"),
    _Unread("XML other than GraphML and GEXF", _EXPORT, lambda source: root_tag(source.text) is not None),
    _Unread(
        "Graphviz DOT",
        _EXPORT,
        _begins(r"(?>(?:\s++|(?://|#)[^\n]*+|(?>/\*(?s:.*?)\*/))*)(strict\s+)?(di)?graph\b[^\n,;{]*+\s*\{(?!'|\})"),
    ),
    _Unread("UCINET DL", _EXPORT, _begins(r"\s*dl[\s,]+(n|nr|nc|nm|format)\s*=")),
    _Unread(
        "a LEDA graph",
        _via_python("networkx.read_leda(path)"),
        _begins(r"\s*+(?>(?:#[^\n]*+\s*+)*)LEDA\.GRAPH\s"),
    ),
    _Unread(
        "a Git LFS pointer",
        "It stands in for the data: fetch that with `git lfs pull`, or download the raw file.",
        _begins(r"version https://git-lfs\.github\.com/spec/"),
    ),
    _Unread("GDF", _EXPORT, _begins(r"\s*(node|edge)def>")),
    _Unread(
        "DIMACS", _EXPORT, _begins(r"\s*+(?>(?:c\b[^\n]*+\s*+)*)p +(edges?|sp|col|max|min|asn|tw) +\d+ +\d+[ \t]*\n")
    ),
    _Unread(
        "networkx's multiline adjacency list",
        f"{_via_python('networkx.read_multiline_adjlist(path)')} {_ONE_WAY}",
        _begins(NETWORKX_HEADER + r"#[^\n]*\n(?>(?:[^\n]+\W0\n)*)[^\n]+\n[^\n{]+\{[^\n]*\}\n"),
        (".multiline_adjlist",),
    ),
    _Unread(
        "a METIS adjacency list",
        "Write it as an edge list, with a line for each pair of neighbours.",
        lambda source: is_metis(source.text, bool(source.suffixes & {".graph", ".metis"})),
        (".metis",),
    ),
    _Unread(
        "LGL",
        _via_python("igraph.Graph.Read_Lgl(path, directed=False)"),
        lambda source: is_lgl(source.text) or (".lgl" in source.suffixes and _begins(r"\s*#")(source)),
    ),
)


def refuse_binary(source: Source) -> None:
    """Whatever passes can be decoded as text. A suffix alone is not enough: many an .xls file is plain text."""
    _refuse_first([kind for kind in _BINARY if kind.shows(source)])
    if archive.is_zip(source.data):
        raise InputError(
            f"The zip holds {len(_names(source))} files and is not from Netzschleuder. Unpack it, and give one."
        )
    if is_binary(source.data):
        _refuse_first([kind for kind in _BINARY if source.suffixes.intersection(kind.suffixes)])
        raise InputError(f"It is not text: it is full of NUL or other control bytes. {_EXPORT}")


def refuse_text(source: Source) -> None:
    _refuse_first([kind for kind in _TEXT if kind.shows(source)])
    _refuse_first([kind for kind in _TEXT if source.suffixes.intersection(kind.suffixes)])


def _refuse_first(kinds: list[_Unread]) -> None:
    if kinds:
        raise InputError(f"It is {kinds[0].title}, which fixmax does not read. {kinds[0].advice}")
