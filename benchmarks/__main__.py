"""Run the parts of the benchmark that are named after the folder, or all of them, and write the tables and figure."""

import argparse
import logging
import sys
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import graph_tool
import pandas as pd

from benchmarks import (
    census,
    commands,
    constraints,
    demes,
    estimates,
    games,
    horizon,
    islands,
    kernels,
    large_graphs,
    moran,
    plot,
    questions,
    rare,
    reading,
    solvers,
    survey,
    tour,
    workflow,
    zealots,
)
from benchmarks.stored import Measured, measure
from fixmax.pipeline.provenance import commit, machine

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("parts", nargs="*")
parser.add_argument("--internet-as", type=Path, help="Netzschleuder's internet_as.csv.zip, if it cannot be downloaded")
parser.add_argument("--python", default=sys.executable, help="The interpreter that runs the workflow")
arguments = parser.parse_args()
folder = arguments.folder
logging.disable(logging.WARNING)
graph_tool.openmp_set_num_threads(1)


def speed_up() -> Measured:
    points = estimates.points()
    return Measured(estimates.summary(points), points)


def scale() -> Measured:
    points = commands.scale_points()
    return Measured(commands.scale_summary(points), points)


def real_graphs() -> Measured:
    points = survey.points()
    return Measured(survey.summary(points), points)


def describe_machine() -> str:
    versions = [f"{name} {metadata.version(name)}" for name in ("numba", "SPoNet")]
    versions.append(f"graph-tool {graph_tool.__version__.split()[0]}")
    return f"{machine()}; {', '.join(versions)}\n"


PARTS: dict[str, Callable[[], Measured]] = {
    "forward_step": lambda: Measured(kernels.forward_step()),
    "speed_up": speed_up,
    "greedy": lambda: Measured(estimates.greedy()),
    "dual_event": lambda: Measured(kernels.dual_event()),
    "two_threads": lambda: Measured(kernels.two_threads()),
    "exact_solver": lambda: Measured(kernels.exact_solver()),
    "solvers": lambda: Measured(solvers.rows()),
    "rare": lambda: Measured(rare.rows()),
    "large_graphs": lambda: Measured(large_graphs.rows()),
    "questions": lambda: Measured(questions.rows()),
    "moran": lambda: Measured(moran.rows()),
    "islands": lambda: Measured(islands.rows()),
    "demes": lambda: Measured(demes.rows()),
    "horizon": lambda: Measured(horizon.rows()),
    "zealots": lambda: Measured(zealots.rows()),
    "census": lambda: Measured(census.rows(arguments.python)),
    "games": lambda: Measured(games.rows()),
    "survey": real_graphs,
    "moran_on_real_graphs": lambda: Measured(survey.to_a_tolerance()),
    "constraints": lambda: Measured(constraints.rows()),
    "reading": lambda: Measured(reading.edge_lists()),
    "workflow": lambda: Measured(workflow.rows(arguments.python)),
    "scale": scale,
    "command_line": lambda: Measured(commands.command_line(arguments.internet_as)),
    "tour": lambda: Measured(tour.rows()),
}

# The commit is read once, since the first table that is written would count as a local change.
measure(PARTS, arguments.parts, folder, commit() or "unknown")

figure_tables = [folder / "speed_up.csv", folder / "scale.csv"]
figure_is_stale = not arguments.parts or any(path.stem in arguments.parts for path in figure_tables)
if figure_is_stale and all(path.exists() for path in figure_tables):
    plot.draw(pd.read_csv(figure_tables[0]), pd.read_csv(figure_tables[1]), folder / "benchmark.png")

# One description covers all rows, so only a run of all parts may replace it.
machine_file = folder / "machine.txt"
if not arguments.parts or not machine_file.exists():
    machine_file.write_text(describe_machine())
elif machine_file.read_text() != describe_machine():
    print(f"The other rows come from the machine in {machine_file}. These come from: {describe_machine()}")
