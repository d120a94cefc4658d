"""Lists of neighbours that carry no mark of their format, and would pass for an edge list."""

import re

_SAMPLE_LENGTH = 20_000  # characters: enough to show the pattern, however long the file
_VERTICES_CHECKED = 50  # so many lists of neighbours do not agree with one another by chance
_METIS_HEADER = re.compile(
    r"(?>(?:%[^\n]*+\n)*) *(\d{1,8})[ \t]+(\d{1,9})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d))?)?[ \t]*\n"
)


def is_lgl(text: str) -> bool:
    """LGL has a line "# node", then one for each neighbour, with or without a weight."""
    if not re.match(r"\s*# \S+[ \t]*\n", text):
        return False
    lines = text.splitlines() if len(text) <= _SAMPLE_LENGTH else text[:_SAMPLE_LENGTH].splitlines()[:-1]
    neighbours: dict[str, set[str]] = {}
    node, weighted = "", False
    for fields in filter(None, map(str.split, lines)):
        if len(fields) == 2 and fields[0] == "#":
            node = fields[1]
            neighbours[node] = set()
        elif len(fields) > 2 or re.search(r"[#,;|]", fields[0]) or fields[0] in neighbours[node] or fields[0] == node:
            return False
        else:
            neighbours[node].add(fields[0])
            weighted |= len(fields) == 2
    listed = set().union(*neighbours.values())
    # With weights it is also an edge list with comments, unless the comments name its nodes.
    return not listed.isdisjoint(neighbours) if weighted else bool(listed)


def is_metis(text: str, named_so: bool) -> bool:
    """METIS has a line of counts, then each vertex's neighbours, so that every edge is listed from both ends."""
    if not (header := _METIS_HEADER.match(text)):
        return False
    n, edges = int(header[1]), int(header[2])
    # A triangle is also a list of three edges, and the same graph.
    if n <= 3 and not named_so:
        return False
    comments = text.count("\n%") if "%" in text else 0  # one character is found far faster than two
    if not n - 1 <= text.count("\n", header.end()) <= n + comments + _VERTICES_CHECKED:
        return False
    lines = [line for line in text[header.end() :].split("\n") if not line.startswith("%")]
    sizes, vertex_weights, edge_weights = map(int, (header[3] or "").zfill(3))
    first = sizes + vertex_weights * int(header[4] or 1)

    def neighbours(vertex: int) -> list[str]:
        return lines[vertex - 1].split()[first :: 1 + edge_weights] if 0 < vertex <= len(lines) else []

    for vertex in range(1, min(n, _VERTICES_CHECKED) + 1):
        for other in neighbours(vertex)[:_VERTICES_CHECKED]:
            if not re.fullmatch(r"\d{1,8}", other) or int(other) == vertex or str(vertex) not in neighbours(int(other)):
                return False
    return 0 < 2 * edges == sum(len(neighbours(vertex)) for vertex in range(1, len(lines) + 1))
