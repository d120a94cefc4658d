"""Cytoscape's SIF: on each line a node, a relation, and any number of targets. None of our libraries reads it."""

import re
from collections.abc import Iterator
from itertools import islice

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.spellings import with_checked_labels
from fixmax.io.parts.weights import choose_column, is_number
from fixmax.io.raw.limits import check_matches
from fixmax.io.raw.lines import numbered_lines, split_words

_HEADER = re.compile(r"(source|from|node.?[1a]|participant.a)\t[^\t]*\t(target|to|node.?[2b]|participant.b)\b", re.I)


def is_sif(source: Source) -> bool:
    """Only the name can tell it from a weighted edge list. Without three fields on any line it is a plain one."""
    return ".sif" in source.suffixes and bool(re.search(r"\S[ \t]++\S++[ \t]++\S", source.text))


def read_sif(source: Source, options: GraphOptions) -> Parsed:
    text = source.text
    tabs = bool(re.search(r"\S *+\t[ \t]*+\S", text))
    # A line has one separator more than it has edges.
    check_matches(r"\t+" if tabs else " +", text, "edges", spare=text.count("\n") + 1)
    if options.format is None:
        _refuse_weights(text, tabs)
    choose_column([], options.weight)
    builder = Builder()
    relations: dict[str, None] = {}
    lone: dict[str, int] = {}
    for line, (node, *rest) in _rows(text, tabs):
        builder.add_node(node)
        if len(rest) == 1:
            raise InputError(f"Line {line} has two fields. Give a node, a relation and its targets, or a node alone.")
        if rest:
            relations[rest[0]] = None
        else:
            lone[node] = line
        for target in filter(None, rest[1:]):
            builder.add(node, target, line)
    _refuse_mixed_separators(lone, relations)
    if len(relations) > 1:
        remark(f"{len(relations):,} relations were merged, such as {', '.join(map(repr, list(relations)[:3]))}")
    return with_checked_labels(builder.finish(None), options)


def _rows(text: str, tabs: bool) -> Iterator[tuple[int, list[str]]]:
    for row, (line, fields) in enumerate(_all_rows(text, tabs)):
        if row > 0 or not _is_header(fields, islice(_all_rows(text, tabs), 1, None)):
            yield line, fields
        elif len(fields) > 3:
            raise InputError(
                f"Line {line} is a header with further columns, which SIF would take for targets. "
                "Read it as a table, with --format edgelist --header --columns 1,3."
            )


def _all_rows(text: str, tabs: bool) -> Iterator[tuple[int, list[str]]]:
    for line, content in numbered_lines(text):
        if content[:2].strip() not in ("#", "%"):
            yield line, [_unquoted(field.strip()) for field in content.split("\t")] if tabs else split_words(content)


def _is_header(fields: list[str], below: Iterator[tuple[int, list[str]]]) -> bool:
    """Nodes may be called node1 and node2. Then other lines name them too, or have the same relation."""
    if not _HEADER.match("\t".join(fields)):
        return False
    ends = {fields[0], fields[2]}
    return all(row == fields or (ends.isdisjoint(row) and row[1:2] != fields[1:2]) for _, row in below)


def _unquoted(field: str) -> str:
    return field[1:-1] if len(field) > 2 and field[0] == field[-1] == '"' else field


def _refuse_weights(text: str, tabs: bool) -> None:
    rows = (fields for _, fields in _rows(text, tabs) if len(fields) > 1)
    marks = (len(fields) == 4 and is_number(fields[3]) and not is_number(fields[2]) for fields in rows)
    if next(marks, False) and all(marks):
        raise InputError(
            "Each line ends in a number, which SIF would take for a node. If it is a weight, give "
            "--format edgelist --columns 1,3 --weight 4. If it is a node, give --format sif."
        )


def _refuse_mixed_separators(lone: dict[str, int], relations: dict[str, None]) -> None:
    for node, line in lone.items():
        if any(word in relations for word in node.split()[1:-1]):
            raise InputError(f"Line {line} has spaces between its fields, and other lines have tabs. Use tabs on all.")
