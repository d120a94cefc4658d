"""Reading a large edge list, beside pandas."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import fixmax
from benchmarks.common import Row, race, row

_NODES, _EDGES = 200_000, 10**6


def edge_lists() -> Iterator[Row]:
    """Ours ends with a checked Network. pandas only reads the cells as text and numbers the labels."""
    rng = np.random.default_rng(0)
    sources = rng.permutation(np.arange(_EDGES) % _NODES)
    ids = pd.DataFrame({"source": sources, "target": rng.integers(_NODES, size=_EDGES)})
    forms = {
        "ids and spaces": (ids, " ", False),
        "names, commas and a header": ("member-" + ids.astype(str), ",", True),
        "ids, tabs and weights": (ids.assign(weight=rng.integers(1, 10**4, _EDGES) / 100), "\t", False),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.txt"
        for form, (table, separator, header) in forms.items():
            table.to_csv(path, sep=separator, header=header, index=False)
            ours, theirs = race(partial(_ours, path), partial(_pandas, path, separator, header), rounds=5).T
            yield row(f"reading a million edges: {form}", "time", ours, "s")
            yield row(f"reading a million edges: {form}", "time over pandas'", ours / theirs, "×", at_most=1.5)


def _ours(path: Path) -> float:
    fixmax.load(path)
    return 1


def _pandas(path: Path, separator: str, header: bool) -> float:
    table = pd.read_csv(path, sep=separator, header=0 if header else None, dtype=str)
    pd.factorize(table.iloc[:, :2].to_numpy().ravel())
    return 1
