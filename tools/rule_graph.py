"""Draw the workflow's rule graph, as Snakemake gives it. Needs Graphviz."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PICTURE = ROOT / "docs" / "rule_graph.svg"
_LOOK = """rankdir=LR; bgcolor=white; nodesep=0.12; ranksep=0.25; edge [color="#888888", arrowsize=0.6];
node [shape=box, style="rounded,filled", fillcolor="#e3f1fa", color="#0072b2",
      fontname=Helvetica, fontsize=11, height=0.3];"""


def edges() -> set[tuple[str, str]]:
    """Between the rules of the default target, without that itself."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile"), "-d", folder, "--rulegraph"]
        dot = subprocess.run(
            command, env=os.environ | {"FIXMAX_OFFLINE": "1"}, capture_output=True, text=True, check=True
        )
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot.stdout))
    arrows = {(rules[first], rules[then]) for first, then in re.findall(r"(\d+) -> (\d+)", dot.stdout)}
    return {(first, then) for first, then in arrows if then != "default"}


if __name__ == "__main__":
    arrows = "".join(f"{first} -> {then};\n" for first, then in sorted(edges()))
    subprocess.run(["dot", "-Tsvg", "-o", PICTURE], input=f"digraph rules {{{_LOOK}\n{arrows}}}", text=True, check=True)
