"""Whole commands in a process of their own: large graphs and start-up."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

from benchmarks.common import Row, row, timed
from fixmax.errors import DownloadError
from fixmax.io.origins.netzschleuder import Client, Entry

# Linux counts a parent's memory in the peak of a child that it starts, so a small process must stand between.
_METER = (
    "import resource, subprocess, sys; code = subprocess.call(sys.argv[1:]); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(code)"
)
_GREEDY = ("--strategy", "greedy", "--tol", "0.01", "--json")


def run(
    *arguments: object, python: str = sys.executable, settings: dict[str, str] | None = None
) -> tuple[float, float, str]:
    """Seconds, peak gigabytes and output of one fixmax command."""
    command = [sys.executable, "-S", "-c", _METER, python, "-m", "fixmax", *map(str, arguments)]
    environment = os.environ | (settings or {})
    seconds, result = timed(
        lambda: subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    )
    output, _, peak = result.stdout.strip().rpartition("\n")
    return seconds, int(peak) * 1024 / 1e9, output


def scale_points() -> list[Row]:
    points = []
    run("select", "ns:polblogs", "--largest-component", "-k", 10, "-r", 1.001, *_GREEDY)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.txt"
        for n in 10**3, 10**4, 10**5, 3 * 10**5, 10**6:
            nx.write_edgelist(nx.barabasi_albert_graph(n, 3, seed=0), path, data=False)
            points.append(_scale_point(path, n, 1.001))
            if n in (10**5, 10**6):
                points.append(_scale_point(path, n, 2, "--max-seconds", 120))
    return points


def _scale_point(path: Path, n: int, r: float, *more: object) -> Row:
    seconds, gigabytes, output = run("select", path, "-k", 10, "-r", r, *_GREEDY, *more)
    found = json.loads(output)
    return {"n": n, "r": r, "seconds": seconds, "gigabytes": gigabytes} | {
        key: found[key] for key in ("fp", "low", "high")
    }


def scale_summary(points: list[Row]) -> Iterator[Row]:
    at = {(point["n"], point["r"]): point for point in points}
    work = "greedy, k = 10, r = 1.001, half-width 0.01, two threads"
    yield row(work, "time at 10^5 nodes", at[10**5, 1.001]["seconds"], "s", at_most=60)
    yield row(work, "time at 10^6 nodes", at[10**6, 1.001]["seconds"], "s", at_most=600)
    yield row(work, "memory at 10^6 nodes", at[10**6, 1.001]["gigabytes"], "GB", at_most=4)
    work, point = "the same at r = 2, with a limit of 120 s", at[10**6, 2]
    yield row(work, "memory at 10^6 nodes", point["gigabytes"], "GB", at_most=4)
    reach = max(point["fp"] - point["low"], point["high"] - point["fp"])
    yield row(work, "the interval's longer side", reach, "", at_most=0.01)
    yield row(work, "time, with reading", point["seconds"], "s", at_most=120)


def command_line(internet_as: Path | None) -> Iterator[Row]:
    yield row("`fixmax --help`", "time", [run("--help")[0] for _ in range(5)], "s", at_most=0.3)
    laps = [run("select", "ns:polblogs", "--largest-component", "-k", "5%", "-r", 1.02)[0] for _ in range(4)]
    yield row("`fixmax select`, Polblogs at r = 1.02, two threads", "time, warm", laps[1:], "s", at_most=5)
    with tempfile.TemporaryDirectory() as folder:
        nx.write_edgelist(nx.wheel_graph(7), small := Path(folder) / "seven.txt", data=False)
        laps = [run("estimate", small, "--seeds", 1, "-r", 1.1)[0] for _ in range(6)]
        yield row("`fixmax estimate`, exactly, on 7 nodes", "time, warm", laps[1:], "s", at_most=0.8)
        picture = ("ns:polblogs", "--largest-component", "-k", "5%", "-r", 1.02, "--plot", Path(folder) / "seeds.png")
        laps = [run("select", *picture)[0] for _ in range(4)]
        yield row("`select --plot`, Polblogs at r = 1.02, two threads", "time, warm", laps[1:], "s", at_most=3)
    try:
        path = internet_as or Client().fetch(Entry("internet_as"))
    except DownloadError as error:
        print(f"Skipping internet_as. {error}", file=sys.stderr)
        return
    laps = [run("select", path, "-k", 20, "-r", 1.01, "--strategy", "greedy")[0] for _ in range(3)]
    yield row("greedy, internet_as, k = 20, r = 1.01, two threads", "time", laps, "s", at_most=30)
