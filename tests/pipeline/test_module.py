import re
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
from workflows import planned

from fixmax.resources import project_root

CALLER = """
module fixmax:
    snakefile: {snakefile!r}
    config: config["fixmax"]
    prefix: "voter"

use rule * from fixmax as voter_*
"""
CONFIG = """
fixmax: {name: mine, networks: [{name: ring, source: %s}], biases: [1, 2], budget: 1, theory_nodes: 4,
         tolerance: 0.02, forward_runs: 100, forward_shards: 1}
"""


@pytest.mark.workflow
def test_the_workflow_as_a_module_with_a_prefix_and_new_rule_names(tmp_path):
    graph = nx.cycle_graph(6)
    nx.set_node_attributes(graph, {node: f"=Name {node}" for node in graph}, "name")
    nx.write_graphml(graph, tmp_path / "ring.graphml")
    (tmp_path / "Snakefile").write_text(CALLER.format(snakefile=str(project_root() / "workflow/Snakefile")))
    (tmp_path / "config.yaml").write_text(CONFIG % (tmp_path / "ring.graphml"))
    command = [sys.executable, "-m", "snakemake", "--configfile", "config.yaml", "--cores", "2", "--force-use-threads"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]
    assert result.stderr.endswith(f"Report: {tmp_path}/voter/results/mine/report.html\n")
    seeds = pd.read_csv(tmp_path / "voter/results/mine/tables/seeds.csv")
    assert list(seeds["name"]) == [f"'=Name {node}" for node in seeds["node"]]


HOST = """
configfile: "config.yaml"

rule mine:
    output: "ring.csv"
    shell: "echo a,b > {output}"
"""


@pytest.mark.workflow
def test_the_documented_snippet_leaves_its_host_the_default_target_and_the_lock(tmp_path):
    snippet = re.search(r"```python\n(module .*?)```", (project_root() / "config/README.md").read_text("utf-8"), re.S)[
        1
    ]
    (tmp_path / "Snakefile").write_text(HOST + snippet.replace("path/to/fixmax", str(project_root())))
    (tmp_path / "config.yaml").write_text(CONFIG % "ring.csv")

    def run(*arguments):
        profile = project_root() / "workflow/profiles/default"
        command = [sys.executable, "-m", "snakemake", "--workflow-profile", profile, *arguments]
        return subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout

    assert planned(run("-n")) == {"mine": 1, "total": 1}
    prepared = "results/mine/networks/ring.npz"
    run(prepared)  # from a graph that the host has yet to make
    assert "Nothing to be done" in run(prepared)
    (tmp_path / ".snakemake/locks").mkdir(exist_ok=True)
    (tmp_path / ".snakemake/locks/0.output.lock").write_text(f"{prepared}\n")
    assert "Directory cannot be locked" in run(prepared, "--force")
