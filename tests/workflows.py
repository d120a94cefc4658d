"""Starting the workflow on a small config, for the tests that need it."""

import os
import re
import subprocess
import sys

import networkx as nx
import yaml

CONFIG = {
    "name": "small",
    "networks": ["elegans", "twitter", {"name": "mine", "source": "mine.csv", "title": "<b>$x_"}],
    "biases": [1, 1.05],
    "tolerance": 0.02,
    "forward_runs": 100,
    "forward_shards": 1,
    "theory_nodes": 4,
}


def command(folder, *arguments, more_config=(), **changes):
    if not (folder / "mine.csv").exists():
        nx.write_edgelist(nx.karate_club_graph(), folder / "mine.csv", data=False)
    (folder / "small.yaml").write_text(yaml.safe_dump(CONFIG | changes))
    return [
        sys.executable,
        "-m",
        "fixmax",
        "reproduce",
        folder,
        "--",
        *arguments,
        "--configfile",
        folder / "small.yaml",
        *more_config,
    ]


def snakemake(folder, *arguments, fails=False, env=(), cwd=None, **changes):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("FIXMAX_")}
    environment |= {"FIXMAX_OFFLINE": "1", **dict(env)}
    result = subprocess.run(
        command(folder, *arguments, **changes),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=environment,
        cwd=cwd,
        check=False,
    )
    assert bool(result.returncode) == fails, result.stdout[-4000:]
    return result.stdout


def planned(output):
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE)}


def table(folder, name):
    return folder / f"results/small/tables/{name}.csv"
