"""Matrix Market: entry (i, j) is an edge from i to j. scipy's reader takes the weight 1,5 for 1."""

import re
from collections.abc import Iterator
from itertools import takewhile

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import as_number, choose_column
from fixmax.io.raw.limits import check_declared_nodes, check_matches, check_matrix, check_row_lengths, stated_count
from fixmax.io.raw.lines import numbered_lines
from fixmax.names import DEFAULT_WEIGHT

_BANNER = re.compile(r"\s*+(?>(?:(?!%%?MatrixMarket)%[^\n]*+\s*+)*)%%?MatrixMarket([^\n]*)", re.IGNORECASE)
_BANNER_WORDS = (
    {"matrix"},
    {"coordinate", "array"},
    {"real", "double", "integer", "unsigned-integer", "pattern"},
    {"general", "symmetric", "hermitian"},  # a real Hermitian matrix is symmetric
)


def is_matrix_market(source: Source) -> bool:
    return bool(_BANNER.match(source.text))


def is_whole_but_for_its_banner(text: str) -> bool:
    """Whether it begins "n n m" and goes on for m lines, which the rules for tables understand."""
    sizes, entries = _first_row_and_rest(text)
    return len(sizes) == 3 and sizes[0] == sizes[1] and float(sizes[2]) == entries


def read_matrix_market(source: Source, options: GraphOptions) -> Parsed:
    _, layout, values, symmetry = _banner(source.text)
    dense, valued, directed = layout == "array", values != "pattern", symmetry == "general"
    check_row_lengths(source.text)
    rows = _rows(source.text)
    line, sizes = (not dense and _commented_sizes(source.text)) or next(rows, (1, []))
    if len(sizes) != 3 - dense or not all(size.isdecimal() for size in sizes):
        raise InputError(f"Line {line} should give the matrix's rows, columns and entries.")
    n, columns, *entries = (stated_count(size, "nodes or entries") for size in sizes)
    if n != columns:
        raise InputError(f"The matrix is {n} by {columns}. Give the square adjacency matrix of the graph.")
    expected = entries[0] if entries else n * n if directed else n * (n + 1) // 2
    if dense:
        check_matrix(n * n)
    check_declared_nodes(n, source.text)
    check_matches(r"\n[ \t]*[\d.+-]", source.text, "entries", spare=1)
    weighted = choose_column([DEFAULT_WEIGHT] * valued, options.weight)
    cells = ([str(i + 1), str(j + 1)] for j in range(n) for i in range(0 if directed else j, n))
    builder, found = Builder(str(node + 1) for node in range(n)), 0
    for line, fields in rows:
        found += 1
        fields = next(cells, ["1", "1"]) + fields if dense else fields
        if not 2 <= len(fields) <= 2 + valued:
            raise InputError(f"Line {line} has {len(fields)} fields, where the first line calls for {2 + valued}.")
        value = "".join(fields[2:])
        # A stored zero is no edge, whether or not the weights are used.
        if weighted or as_number(value) != 0:
            builder.add(fields[0].lstrip("0") or "0", fields[1].lstrip("0") or "0", line, weighted and value)
    if found != expected:
        raise InputError(f"It announces {expected} entries and holds {found}. Get it again, or correct its size line.")
    return builder.finish(directed, "the matrix's entries" if weighted else "")


def _banner(text: str) -> list[str]:
    if not (match := _BANNER.match(text)):
        raise InputError(f"It does not begin with '%%MatrixMarket'. {_advice_without_banner(text)}")
    words = match[1].lower().split()
    if len(words) != len(_BANNER_WORDS) or any(w not in known for w, known in zip(words, _BANNER_WORDS, strict=True)):
        raise InputError(
            f"A '{' '.join(words)}' is no graph. Use a real, integer or pattern matrix, general or symmetric."
        )
    return words


def _commented_sizes(text: str) -> tuple[int, list[str]] | None:
    """The size line and its place, if it was made a comment so that the rest would pass for an edge list."""
    for line, comment in takewhile(lambda numbered: numbered[1][0] == "%", numbered_lines(text)):
        if sizes := re.fullmatch(r"%+\s*(\d+)\s+(\1)\s+(\d+)", comment):
            first, others = _first_row_and_rest(text)
            has_its_own = first == list(sizes.groups()) or is_whole_but_for_its_banner(text)
            if float(sizes[3]) == others + 1 and not has_its_own:
                remark(f"the comment on line {line} is its size")
                return line, list(sizes.groups())
    return None


def _advice_without_banner(text: str) -> str:
    if "%%MatrixMarket" in text:
        return "Delete what stands before that."
    sizes, entries = _first_row_and_rest(text)
    # In an edge list, a line of sizes that do not fit would become an edge.
    if len(sizes) == 3 and (sizes[0] == sizes[1]) != (float(sizes[2]) == entries):
        return (
            f"Its first line announces {sizes[0]} by {sizes[1]} with {sizes[2]} entries, and {entries} follow. "
            "Get the whole file of a square matrix."
        )
    return "If it is an edge list, give --format edgelist."


def _first_row_and_rest(text: str) -> tuple[list[str], int]:
    """The first row if it holds only whole numbers, and how many rows follow."""
    _, first = next(_rows(text), (1, []))
    rows = sum(1 for _ in re.finditer(r"(?m)^[ \t]*+[^%\s]", text))
    return (first if all(field.isdecimal() for field in first) else []), rows - 1


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    return ((line, content.split()) for line, content in numbered_lines(text) if content[0] != "%")
