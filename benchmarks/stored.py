"""Measure parts of the benchmark, and keep their rows in the stored tables.

A part is a group of measurements that can be taken alone. Each row of benchmark.csv names its part, and each row of
any table names the commit that it was measured on.
"""

import io
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks.common import Row


@dataclass(frozen=True)
class Measured:
    """What one part measured."""

    rows: Iterable[Row]  # for benchmark.csv
    points: Sequence[Row] = ()  # that the rows sum up; they get a table of their own, named for the part


def measure(parts: Mapping[str, Callable[[], Measured]], chosen: Sequence[str], folder: Path, commit: str) -> None:
    """Run the chosen parts, or all if none is chosen. Each is stored as it ends, so a later failure loses nothing."""
    for name in chosen:
        if name not in parts:
            sys.exit(f"There is no part called {name}. The parts are: {', '.join(parts)}.")
    for name in chosen or parts:
        measured = parts[name]()
        rows = []
        for row in measured.rows:
            print("{work}: {against}: {value:.3g} {unit}".format(**row), flush=True)
            rows.append(row)
        table = pd.DataFrame(rows)
        print(table.to_string(index=False), end="\n\n")
        table = table.drop(columns=["target", "met"]).assign(part=name, commit=commit)
        _replace_rows(folder / "benchmark.csv", name, table, list(parts))
        if measured.points:
            points = pd.DataFrame(measured.points)
            print(points.to_string(index=False), end="\n\n")
            _as_text(points.assign(commit=commit)).to_csv(folder / f"{name}.csv", index=False)


def _replace_rows(path: Path, part: str, new_rows: pd.DataFrame, all_parts: list[str]) -> None:
    """Put new rows in place of one part's. The other parts keep theirs to the letter, unless they no longer exist."""
    stored = _read_as_text(path) if path.exists() else new_rows.head(0)
    pieces = []
    for name in all_parts:
        if name == part:
            pieces.append(_as_text(new_rows))
        else:
            pieces.append(stored[stored["part"] == name])
    pd.concat(pieces).to_csv(path, index=False)


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Turn each cell into the text that is stored for it."""
    text = table.to_csv(index=False, float_format="%.6g")
    return _read_as_text(io.StringIO(text))


def _read_as_text(source: Path | io.StringIO) -> pd.DataFrame:
    return pd.read_csv(source, dtype=str, keep_default_na=False)
