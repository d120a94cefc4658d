"""The default workflow, cold and warm, beside the first release."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import releases
from benchmarks.commands import run
from benchmarks.common import Row, row

_RELEASE = "0c8e1d4"
_ROUNDS = 3  # a single pair of runs is at the mercy of the machine's load
# Calls every kernel that the workflow does, and prints the seconds that numba spent on them.
_COMPILE = """
import fixmax, networkx
from numba.core import event
with event.install_timer("numba:compile", print):
    graph = fixmax.load("ns:celegansneural", weight="value", largest_component=True)
    fixmax.select_seeds(graph, 12, 1.01, tol=0.01, threads=1)
    fixmax.fixation_probability(graph, ["1"], 1.1, "forward", tol=0.05, threads=1)
    fixmax.fixation_probability(networkx.path_graph(5), [1], 2)
    getattr(fixmax, "fixation_slope", id)(graph)
"""


def rows(python: str) -> Iterator[Row]:
    """``python`` is that of the environment which `make` uses."""
    with tempfile.TemporaryDirectory() as scratch:
        ours, work = {"NUMBA_CACHE_DIR": f"{scratch}/ours"}, "the default workflow, two cores"
        released = {"PYTHONPATH": f"{scratch}/src", "NUMBA_CACHE_DIR": f"{scratch}/released"}
        has_release = releases.export(_RELEASE, Path(scratch))
        cold, _, _ = _workflow(python, ours)
        if has_release:
            before, now = _compiling(python, released), _compiling(python, {"NUMBA_CACHE_DIR": f"{scratch}/empty"})
            yield row(work, "compiling its kernels", now, "s")
            yield row(work, "that, over the first release's", now / before, "×", at_most=2 / 3)
        warm, ratios, theory, memory = [], [], [], []
        for _ in range(_ROUNDS):
            seconds, gigabytes, stages = _workflow(python, ours)
            warm.append(seconds)
            theory.append(stages["check_theory"]["seconds"])
            memory.append(gigabytes)
            if has_release:
                ratios.append(seconds / _workflow(python, released)[0])
        yield row(work, "time of the first run, which compiles", cold, "s")
        yield row(work, "time, warm", warm, "s")
        if has_release:
            yield row(work, "warm time over the first release's", ratios, "×", at_most=0.6)
        yield row(work, "theory stage, its jobs' time summed", theory, "s", at_most=90)
        yield row(work, "memory of the largest process", max(memory), "GB", at_most=2)


def _workflow(python: str, settings: dict[str, str]) -> tuple[float, float, dict[str, dict[str, float]]]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = "reproduce", folder, "--", "--cores", 2, "--config", "strict=True"
        seconds, gigabytes, _ = run(*arguments, python=python, settings=settings)
        return seconds, gigabytes, json.loads((Path(folder) / "results/paper/provenance.json").read_text())["stages"]


def _compiling(python: str, settings: dict[str, str]) -> float:
    done = subprocess.run([python, "-c", _COMPILE], env=os.environ | settings, capture_output=True, check=True)
    return float(done.stdout)
