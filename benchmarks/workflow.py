"""The default workflow, cold and warm."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.commands import run
from benchmarks.common import Row, row

# Calls every kernel that the workflow does, and prints the seconds that numba spent on them.
_COMPILE = """
import fixmax, networkx
from numba.core import event
with event.install_timer("numba:compile", print):
    graph = fixmax.load("ns:celegansneural", weight="value", largest_component=True)
    fixmax.select_seeds(graph, 12, 1.01, tol=0.01, threads=1)
    fixmax.fixation_probability(graph, ["1"], 1.1, "forward", tol=0.05, threads=1)
    fixmax.fixation_probability(networkx.path_graph(5), [1], 2)
    fixmax.fixation_slope(graph)
"""


def rows(python: str) -> Iterator[Row]:
    """``python`` is that of the environment which `make` uses."""
    with tempfile.TemporaryDirectory() as scratch:
        ours, work = {"NUMBA_CACHE_DIR": f"{scratch}/ours"}, "the default workflow, two cores"
        yield row(work, "compiling its kernels", _compiling(python, {"NUMBA_CACHE_DIR": f"{scratch}/empty"}), "s")
        yield row(work, "time of the first run, which compiles", _workflow(python, ours)[0], "s")
        seconds, gigabytes, stages = _workflow(python, ours)
        yield row(work, "time, warm", seconds, "s")
        yield row(work, "theory stage, its jobs' time summed", stages["check_theory"]["seconds"], "s", at_most=90)
        yield row(work, "memory of the largest process", gigabytes, "GB", at_most=2)


def _workflow(python: str, settings: dict[str, str]) -> tuple[float, float, dict[str, dict[str, float]]]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = "reproduce", folder, "--", "--cores", 2, "--config", "strict=True"
        seconds, gigabytes, _ = run(*arguments, python=python, settings=settings)
        return seconds, gigabytes, json.loads((Path(folder) / "results/paper/provenance.json").read_text())["stages"]


def _compiling(python: str, settings: dict[str, str]) -> float:
    done = subprocess.run([python, "-c", _COMPILE], env=os.environ | settings, capture_output=True, check=True)
    return float(done.stdout)
