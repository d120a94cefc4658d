import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest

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
