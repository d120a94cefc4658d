"""Matrix Market: entry (i, j) is an edge from i to j. scipy's reader takes the weight 1,5 for 1."""

from fixmax.errors import InputError
from fixmax.io.builder import Builder, Parsed
from fixmax.io.limits import check_count
from fixmax.io.rows import numbered_lines
from fixmax.io.weights import choose_column
from fixmax.names import DEFAULT_WEIGHT


def read_matrix_market(text: str, weight: str | None) -> Parsed:
    banner = next(numbered_lines(text))[1].lower().split()[1:]
    kinds = (
        {"matrix"},
        {"coordinate", "array"},
        {"real", "double", "integer", "pattern"},
        {"general", "symmetric"},
    )
    if len(banner) != 4 or any(word not in kind for word, kind in zip(banner, kinds, strict=True)):
        raise InputError(
            f"A '{' '.join(banner)}' is no graph. Use a real, integer or pattern matrix, general or symmetric."
        )
    dense, valued, directed = banner[1] == "array", banner[2] != "pattern", banner[3] == "general"
    rows = ((line, content.split()) for line, content in numbered_lines(text) if content[0] != "%")
    line, sizes = next(rows, (1, []))
    if len(sizes) != 3 - dense or not all(size.isdecimal() for size in sizes):
        raise InputError(f"Line {line} should give the matrix's rows, columns and entries.")
    n = int(sizes[0])
    if n != int(sizes[1]):
        raise InputError(f"The matrix is {n} by {sizes[1]}. Give the square adjacency matrix of the graph.")
    expected = (n * n if directed else n * (n + 1) // 2) if dense else int(sizes[2])
    check_count(max(n, expected), "nodes or entries")
    weighted = choose_column([DEFAULT_WEIGHT] * valued, weight)
    cells = ([str(i + 1), str(j + 1)] for j in range(n) for i in range(0 if directed else j, n))
    builder, found = Builder(str(node + 1) for node in range(n)), 0
    for line, fields in rows:
        found += 1
        fields = next(cells, ["1", "1"]) + fields if dense else fields
        if not 2 <= len(fields) <= 2 + valued:
            raise InputError(f"Line {line} has {len(fields)} fields, where the first line calls for {2 + valued}.")
        value = "".join(fields[2:])
        # A stored zero is no edge, whether or not the weights are used.
        if weighted or not value or value.lower().partition("e")[0].strip("+-0.,"):
            builder.add(fields[0].lstrip("0") or "0", fields[1].lstrip("0") or "0", line, weighted and value)
    if found != expected:
        raise InputError(f"It announces {expected} entries and holds {found}. Get it again, or correct its size line.")
    return builder.finish(directed)
