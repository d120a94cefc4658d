"""Pajek's .net files. networkx's reader loses the direction of a file with both arcs and edges."""

from collections.abc import Iterator

from fixmax.errors import InputError
from fixmax.io.builder import Builder, Parsed
from fixmax.io.limits import check_count
from fixmax.io.rows import numbered_lines, split_words
from fixmax.io.weights import choose_column
from fixmax.names import DEFAULT_WEIGHT
from fixmax.notices import notify

_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(text: str, weight: str | None) -> Parsed:
    labels: dict[str, str] = {}
    links: list[tuple[str, str, int, str | None, bool]] = []
    section, matrix_row = "", 0
    for line, content in numbered_lines(text):
        fields = split_words(content)
        if content[0] in "%#":
            continue
        if content[0] == "*":
            section, matrix_row = fields[0].lower(), 0
            if section == "*vertices" and not labels and fields[1:2] and fields[1].isdecimal():
                check_count(int(fields[1]), "nodes")
                labels = {str(node): str(node) for node in range(1, int(fields[1]) + 1)}
            elif section not in (_LINK_SECTIONS if labels else ("*network",)):
                raise InputError(f"Line {line}: {content[:40]!r} is out of place. Save one network, as a .net file.")
        elif section == "*vertices" and fields[0] in labels:
            labels[fields[0]] = fields[min(1, len(fields) - 1)]
        elif section in _LINK_SECTIONS:
            matrix_row += 1
            for source, target, value in _links(section, fields, line, matrix_row, len(labels)):
                links.append((source, target, line, value, section.startswith("*edges")))
        else:
            raise InputError(f"Line {line} is neither a declared vertex nor a link. Check the count after *Vertices.")
    weighted = choose_column([DEFAULT_WEIGHT] * any(link[3] for link in links), weight)
    builder = Builder(labels)
    for source, target, line, value, both_ways in links:
        builder.add(source, target, line, weighted and (value or "1"), both_ways)  # 1 is the format's default
    distinct = len(set(labels.values())) == len(labels)
    if not distinct:
        notify("Some vertices share a label, so nodes go by their numbers.")
    return builder.finish(True, labels.values() if distinct else None)


def _links(section: str, fields: list[str], line: int, row: int, n: int) -> Iterator[tuple[str, str, str | None]]:
    if section == "*matrix":
        if len(fields) != n:
            raise InputError(f"Line {line} has {len(fields)} entries, and a row of this matrix needs {n}.")
        yield from ((str(row), str(column), value) for column, value in enumerate(fields, 1) if value.strip("0.,"))
    elif section.endswith("list"):
        yield from ((fields[0], target, None) for target in fields[1:])
    elif len(fields) < 2:
        raise InputError(f"Line {line} lacks a target. Give both ends of the link.")
    else:
        # Drawing options such as "c Blue" may stand where the weight would.
        drawing = len(fields) > 3 and fields[2].isalpha() and len(fields[2]) <= 2
        yield fields[0], fields[1], fields[2] if len(fields) > 2 and not drawing else None
