"""Small graphs by the thousand, as whole commands. It needs nauty's geng."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx

import fixmax
from benchmarks.commands import run
from benchmarks.common import Row, row, timed

_MORAN = ("--rule", "moran", "-r", 1.1)


def rows(python: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        graphs = Path(folder) / "graphs.g6"

        def census(command: str, *options: object) -> tuple[float, float, str]:
            return run(command, graphs, *options, "-o", Path(folder) / "rows.csv", python=python)

        _generate(graphs, "5")
        census("amplify", *_MORAN)  # to compile
        census("slope")
        count = _generate(graphs, "10", "0/40")
        work = f"{count:,} connected graphs of 10 nodes, on one thread"
        seconds, _, _ = census("amplify", *_MORAN, "--threads", 1)
        yield row(work, "`amplify`, for each", 1000 * seconds / count, "ms", at_most=0.5)
        seconds, _, _ = census("slope", "--threads", 1)
        yield row(work, "`slope`, for each", 1000 * seconds / count, "ms", at_most=0.05)
        work = f"all {_generate(graphs, '9'):,} connected graphs of 9 nodes, on two threads"
        seconds, gigabytes, _ = census("amplify", *_MORAN, "--threads", 2)
        yield row(work, "time for `amplify`", seconds, "s", at_most=60)
        yield row(work, "memory of one process", gigabytes, "GB", at_most=0.4)
    small = [nx.connected_watts_strogatz_graph(10, 4, 0.5, seed=seed) for seed in range(200)]
    laps = [timed(partial(fixmax.fixation_probability, graph, [0], 1.1))[0] for graph in small]
    yield row(
        "`fixation_probability` on 10 nodes", "time for one call", [1000 * lap for lap in laps[1:]], "ms", at_most=2
    )


def _generate(path: Path, *arguments: str) -> int:
    subprocess.run(["nauty-geng", "-cq", *arguments, path], check=True)
    return path.read_bytes().count(b"\n")
