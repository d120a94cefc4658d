"""Cut a plain stretch of text at once, with no Python object for a cell: only one for each distinct text."""

import csv
import io
import re

import numpy as np

from fixmax.io.tables.cells import SPACE
from fixmax.io.tables.dialect import COMMENT_MARKS

_WORD = 8  # bytes that are compared at a time
_MOST_BYTES = 2**29  # for the cells of one stretch, each padded to the longest
_LINES_THAT_SET_THE_SIZE = 1000


def cut_in_bulk(block: str, delimiter: str) -> tuple[list[str], np.ndarray] | None:
    """The distinct texts, and each cell as a place among them: a row for each line, less blank lines at the end.

    None if the lines differ in length, or hold anything that needs the care of ``Dialect.cut``.
    """
    block = block.rstrip("\n")
    if any(mark in block for mark in '"{') or ("(" in block and re.search(r"(?<![^\s,;|])\(", block)):
        return None
    cells = _fixed_width_cells(block, delimiter)
    if cells is None:
        return None
    texts, places = _distinct(cells.ravel())
    grid, joined = places.reshape(cells.shape), "\0".join(texts)
    has_white_space = len(joined.split()) != 1 or joined != joined.strip()
    if delimiter == SPACE:
        if has_white_space or "" in texts or "#" in texts:  # pandas fills a short line with blanks
            return None
    elif block.count(delimiter) != grid.size - len(grid):
        return None
    elif has_white_space:
        texts = [text.strip() for text in texts]
    if any(mark in joined for mark in COMMENT_MARKS):
        marked = np.array([not text or text.startswith(COMMENT_MARKS) for text in texts])
        if marked[grid[:, 0]].any():  # a comment, perhaps
            return None
    return texts, grid


def _fixed_width_cells(block: str, delimiter: str) -> np.ndarray | None:
    import pandas as pd

    data, lines = block.encode(), block.count("\n") + 1
    top = b"\n".join(data.split(b"\n", _LINES_THAT_SET_THE_SIZE)[:_LINES_THAT_SET_THE_SIZE])
    separators = rb"\s" if delimiter == SPACE else rb"[\n%b]" % delimiter.encode()
    size = _WORD * (max(map(len, re.split(separators, top))) // _WORD + 1)
    columns = len(top.partition(b"\n")[0].split(None if delimiter == SPACE else delimiter.encode()))
    while size * lines * max(columns, 1) <= _MOST_BYTES:
        try:
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=r"\s+" if delimiter == SPACE else delimiter,
                header=None,
                dtype=f"S{size}",
                na_filter=False,
                quoting=csv.QUOTE_NONE,
                engine="c",
            )
        except (pd.errors.ParserError, pd.errors.EmptyDataError):
            return None
        if len(frame) != lines:
            return None
        cells = np.column_stack([np.asarray(frame[name], f"S{size}") for name in frame])
        kept = np.ascontiguousarray(cells).view(np.uint8).reshape(-1, size)
        if not kept[:, -1].any():  # no cell was cut off
            # pandas 2 drops the extra fields of a row that begins one of its chunks.
            return cells if np.count_nonzero(kept) == _bytes_in_cells(data, delimiter) else None
        size *= 2
    return None


def _bytes_in_cells(data: bytes, delimiter: str) -> int:
    codes, separators = np.frombuffer(data, np.uint8), " \t\n" if delimiter == SPACE else delimiter + "\n"
    return len(data) - sum(int(np.count_nonzero(codes == ord(mark))) for mark in separators)


def _distinct(cells: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Number the cells by their first word, and then tell apart by each further one."""
    import pandas as pd

    words = cells.view(np.uint64).reshape(len(cells), -1)
    places, distinct = pd.factorize(words[:, 0])
    for word in words.T[1:]:
        if word.any():
            further, values = pd.factorize(word)
            places, distinct = pd.factorize(places * len(values) + further)
    examples = np.empty(len(distinct), np.int64)
    examples[places] = np.arange(len(places))
    return b"\0".join(cells[examples].tolist()).decode().split("\0"), places
