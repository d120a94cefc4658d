"""Pajek's .net and .paj files. networkx's reader loses the direction of a file with both arcs and edges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import as_number, choose_column
from fixmax.io.raw.limits import check_declared_nodes, check_matches, check_matrix, check_row_lengths, stated_count
from fixmax.io.raw.lines import numbered_lines, split_words
from fixmax.names import DEFAULT_WEIGHT

_START = re.compile(r"\s*+(?>(?:[#%][^\n]*+\s*+)*)\*(vertices|network)\s", re.IGNORECASE)
_VERTICES = re.compile(r"\n[ \t]*\*vertices[ \t]+\d", re.IGNORECASE)
_TITLE_LENGTH = 10_000  # characters that may stand before *Vertices; searching all of a long edge list would be slow
_HEADING = re.compile(r"\*(?P<keyword>\w*)\s*(?::\s*(?P<relation>\d+))?\s*(?P<rest>.*)")
_DRAWING_OPTION = re.compile(r"[a-z]{1,2}|[ahk][12]|lphi|fos|font", re.IGNORECASE)
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
# A project file also holds data about the vertices, each set under a *Vertices line of its own.
_VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


def is_pajek(source: Source) -> bool:
    return bool(_START.match(source.text) or _VERTICES.search(source.text, 0, _TITLE_LENGTH))


def read_pajek(source: Source, options: GraphOptions) -> Parsed:
    check_matches(r"\n[ \t]*\d+[ \t]+\d", source.text, "links")
    check_row_lengths(source.text)
    network = _Network(source.text)
    for line, content in numbered_lines(source.text):
        if content[0] == "*":
            network.start_section(line, content)
        elif content[0] not in "%#":
            network.read_line(line, split_words(content))
    network.end_section()
    if not network.labels:
        raise InputError("It declares no vertices, as a Pajek network does after *Vertices. Export it again.")
    if len(network.relations) > 1:
        names = ", ".join(network.relation_names.get(relation, relation) for relation in network.relations)
        remark(f"the relations {names} were merged")
    weighted = choose_column([DEFAULT_WEIGHT] * network.builder.has_weights, options.weight)
    labels = [number if label is None else label for number, label in network.labels.items()]
    distinct = len(set(labels)) == len(labels)
    if not distinct:
        remark("nodes go by their numbers, as some share a label")
    weight = "the links' values" if weighted else ""
    return network.builder.finish(True, weight, labels if distinct else None, {"label": list(network.labels.values())})


@dataclass
class _Section:
    keyword: str = ""
    line: int = 0
    relation: str = ""
    rows: int = 0
    two_mode: bool = False  # a matrix whose rows are one set of vertices, and whose columns are the other


class _Network:
    def __init__(self, text: str) -> None:
        self._text = text
        self.labels: dict[str, str | None] = {}
        self.builder = Builder(())
        self.relations: dict[str, None] = {}  # those that have links, in order
        self.relation_names = {"": "(unnamed)"}
        self._first_mode = 0
        self._matrices = 0
        self._section = _Section()

    def start_section(self, line: int, content: str) -> None:
        self.end_section()
        heading = _HEADING.match(content)
        assert heading is not None
        keyword, relation = heading["keyword"].lower(), heading["relation"] or ""
        if keyword == "vertices" and self._section.keyword in _VERTEX_DATA:
            keyword = "vertex data"
        elif keyword == "vertices":
            self._declare(line, heading["rest"].split())
        elif keyword in _LINKS and not self.labels:
            raise InputError(f"Line {line}: {content[:40]!r} comes before any vertices. Put *Vertices first.")
        if keyword == "matrix":
            self._matrices += 1
            relation = relation or f"matrix {self._matrices}"
        if relation and heading["rest"]:
            self.relation_names[relation] = repr(heading["rest"].strip('"'))
        self._section = _Section(keyword, line, relation)

    def end_section(self) -> None:
        section = self._section
        needed = self._first_mode if section.two_mode else len(self.labels)
        if section.keyword == "matrix" and section.rows != needed:
            raise InputError(
                f"The matrix at line {section.line} has {section.rows} rows and needs {needed}. Get the whole file."
            )

    def read_line(self, line: int, fields: list[str]) -> None:
        section = self._section
        section.rows += 1
        if section.keyword == "vertices":
            if fields[0] not in self.labels:
                raise InputError(
                    f"Line {line} is neither a declared vertex nor a link. Check the count after *Vertices."
                )
            self.labels[fields[0]] = fields[1] if len(fields) > 1 else None
        elif section.keyword in _LINKS:
            self._add_links(line, fields)
        elif self.labels and fields[0].isdecimal() and section.keyword not in (*_VERTEX_DATA, "vertex data"):
            # Words under a heading such as *Description do no harm, but these could be links.
            raise InputError(
                f"Line {line} stands under *{section.keyword}, which is no section that fixmax reads. "
                "Put links under *Arcs or *Edges, and delete anything else."
            )

    def _declare(self, line: int, counts: list[str]) -> None:
        if self.labels:
            raise InputError(f"Line {line} begins a second network. Save one network, as a .net file.")
        if not (counts and counts[0].isdecimal()):
            raise InputError(f"Line {line}: *Vertices lacks the number of vertices. Add it.")
        n = stated_count(counts[0], "nodes")
        check_declared_nodes(n, self._text)
        self.labels = dict.fromkeys(map(str, range(1, n + 1)))
        self.builder = Builder(self.labels)
        if len(counts) > 1 and counts[1].isdecimal():
            self._first_mode = stated_count(counts[1], "nodes")

    def _add_links(self, line: int, fields: list[str]) -> None:
        section, relation = self._section, self._section.relation
        if len(fields) > 1 and fields[0].endswith(":") and fields[0][:-1].isdecimal():
            relation, fields = fields[0][:-1], fields[1:]
        links = self._matrix_row(line, fields) if section.keyword == "matrix" else _listed(section, line, fields)
        for source, target, value in links:
            self.relations[relation] = None
            self.builder.add(source, target, line, value or None, section.keyword[:5] == "edges" or section.two_mode)

    def _matrix_row(self, line: int, fields: list[str]) -> Iterator[tuple[str, str, str | None]]:
        section, n = self._section, len(self.labels)
        if section.rows == 1:
            section.two_mode = self._first_mode > 0 and len(fields) != n
        skipped = self._first_mode if section.two_mode else 0
        if len(fields) != n - skipped:
            raise InputError(f"Line {line} has {len(fields)} entries, and a row of this matrix needs {n - skipped}.")
        check_matrix((self._first_mode if section.two_mode else n) * len(fields))
        if section.rows <= n:  # end_section refuses the rest
            for column, value in enumerate(fields, skipped + 1):
                if as_number(value) != 0:
                    yield str(section.rows), str(column), value


def _listed(section: _Section, line: int, fields: list[str]) -> Iterator[tuple[str, str, str | None]]:
    if section.keyword.endswith("list"):
        yield from ((fields[0], target, None) for target in fields[1:])
    elif len(fields) < 2:
        raise InputError(f"Line {line} lacks a target. Give both ends of the link.")
    else:
        # Drawing options such as "c Blue" may stand where the weight would.
        drawing = len(fields) > 3 and _DRAWING_OPTION.fullmatch(fields[2])
        yield fields[0], fields[1], fields[2] if len(fields) > 2 and not drawing else None
