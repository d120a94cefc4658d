#!/usr/bin/env bash
# The conda route: build environment.yml with micromamba, read a .gt file, and run the quick workflow.
# Only conda-forge is used, so Snakemake, which is on bioconda, comes from pip.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export FIXMAX_OFFLINE=1
unset PYTHONPATH

grep -vE '^  - (bioconda|nodefaults|snakemake)' "$root/environment.yml" >"$scratch/environment.yml"
micromamba create -q -y -p "$scratch/env" --override-channels -c conda-forge -f "$scratch/environment.yml"
run() { micromamba run -p "$scratch/env" "$@"; }

# pip must leave numpy as it is, or graph-tool crashes.
numpy=$(run python -c 'import numpy; print(numpy.__version__)')
run python -m pip install -q "$(sed -n 's/^  - \(snakemake\)/\1/p' "$root/environment.yml")" "numpy==$numpy"
run python -m pip install -q --no-deps "$root"

cd "$scratch"
run python -W ignore -c 'import graph_tool.generation as made; made.complete_graph(4).save("four.gt")'
run fixmax estimate four.gt --seeds 0 -r 1 | grep -Fx "fp = 0.25 (exact)"
run fixmax reproduce run --quick
test -s run/results/quick/report.html
echo "The conda route works."
