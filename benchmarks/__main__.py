import argparse
import itertools
import logging
import sys
from importlib import metadata
from pathlib import Path

import graph_tool
import pandas as pd

from benchmarks import (
    commands,
    constraints,
    estimates,
    kernels,
    large_graphs,
    moran,
    plot,
    questions,
    rare,
    reading,
    solvers,
    workflow,
)
from fixmax.pipeline.provenance import machine

parser = argparse.ArgumentParser(description="Run every benchmark, and write the tables and the figure.")
parser.add_argument("folder", type=Path)
parser.add_argument("--internet-as", type=Path, help="Netzschleuder's internet_as.csv.zip, if it cannot be downloaded")
parser.add_argument("--python", default=sys.executable, help="The interpreter that runs the workflow")
arguments = parser.parse_args()
logging.disable(logging.WARNING)
graph_tool.openmp_set_num_threads(1)

by_point, by_size = estimates.points(), commands.scale_points()
parts = [
    kernels.forward_step(),
    estimates.summary(by_point),
    estimates.greedy(),
    kernels.dual_event(),
    kernels.two_threads(),
    kernels.exact_solver(),
    solvers.rows(),
    rare.rows(),
    large_graphs.rows(),
    questions.rows(),
    moran.rows(),
    constraints.rows(),
    reading.edge_lists(),
    workflow.rows(arguments.python),
    commands.scale_summary(by_size),
    commands.command_line(arguments.internet_as),
]
rows = []
for row in itertools.chain(*parts):  # the parts are generators, so each row shows as soon as it is measured
    print("{work}: {against}: {value:.3g} {unit}".format(**row), flush=True)
    rows.append(row)
tables = {"benchmark": pd.DataFrame(rows), "speed_up": pd.DataFrame(by_point), "scale": pd.DataFrame(by_size)}
for name, table in tables.items():
    print(table.to_string(index=False), end="\n\n")
    table.drop(columns=["target", "met"], errors="ignore").to_csv(
        arguments.folder / f"{name}.csv", index=False, float_format="%.6g"
    )
plot.draw(tables["speed_up"], tables["scale"], arguments.folder / "benchmark.png")
versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numba", "SPoNet"))
versions += f", graph-tool {graph_tool.__version__.split()[0]}"
(arguments.folder / "machine.txt").write_text(f"{machine()}; {versions}\n")
