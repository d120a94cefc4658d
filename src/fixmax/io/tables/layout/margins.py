"""The totals that a pivot table adds below a matrix and to its right. They are no node."""

import re
from dataclasses import dataclass

import numpy as np

from fixmax.io.parts.doubts import doubt
from fixmax.io.parts.weights import as_number
from fixmax.io.tables.cells import Table
from fixmax.notices import notify

_TOTAL = re.compile(r"((grand|row|column)[ _])?(totals?|sum|all)", re.IGNORECASE)
_ROUNDING = 1e-3  # relative; a total may be saved with fewer digits than its terms add up to


@dataclass(frozen=True)
class Margins:
    below: bool = False
    right: bool = False


def find_margins(table: Table, top: int, left: int, width: int) -> Margins:
    """Only in a matrix with labels on both sides, whose corner is at row ``top`` and column ``left``."""
    heads, sides = table.row(top)[left + 1 : left + width], table.spell(table.column(left, top + 1))
    margins = Margins(below=len(sides) >= len(heads), right=len(heads) >= len(sides))
    n = len(sides) - margins.below
    if n < 2 or len(heads) != width - 1 or len(heads) - margins.right != n or set(heads[:n]) != set(sides[:n]):
        return Margins()
    codes = np.column_stack([table.column(index, top + 1) for index in range(left + 1, left + width)])
    values = np.nan_to_num([as_number(text) for text in table.texts])[codes]
    label, inner = (heads if margins.right else sides)[-1], values[:n, :n]
    named_so = bool(_TOTAL.fullmatch(label))
    sums = [(values[:n, -1], inner.sum(axis=1))] * margins.right + [(values[-1, :n], inner.sum(axis=0))] * margins.below
    if margins.below and margins.right and not named_so:  # a node's weights may add up by chance, but not its loop too
        sums.append((values[-1, -1], inner.sum()))
    if inner.any() and all(np.allclose(given, added, rtol=_ROUNDING, atol=0) for given, added in sums):
        notify(f"{label!r} holds the sums of the matrix, so it was not read as a node.")
        return margins
    if named_so:
        doubt(f"{label!r} does not hold the sums of the matrix. If it is a margin and no node, delete it.")
    return Margins()
