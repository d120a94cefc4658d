"""How well do the seeds that are best under the paper's rule do under the Moran process? For `make reference`."""

import sys
from pathlib import Path

import pandas as pd

import fixmax
from fixmax.io.stored import open_network
from fixmax.reporting.tables import read_csv, write_csv

BIASES = (1.0, 1.01, 1.05)


def table(results: Path) -> pd.DataFrame:
    """Greedy's seeds from each of the two runs, scored under birth-death on the same fresh chains."""
    seeds = [
        read_csv(results / run / "tables/seeds.csv").query("strategy == 'greedy'") for run in ("paper", "birth_death")
    ]
    rows = []
    for name in seeds[0]["network"].unique():
        network = open_network(results / f"paper/networks/{name}.npz")
        for r in BIASES:
            sets = [list(each.loc[(each["network"] == name) & (each["r"] == r), "node"]) for each in seeds]
            found = fixmax.fixation_probabilities(network, sets, r, rule="birth-death", tol=0.005)
            rows += [
                {"network": name, "r": r, "chosen_under": rule, "fp": each.value, "low": each.low, "high": each.high}
                for rule, each in zip(("death-birth", "birth-death"), found, strict=True)
            ]
    return pd.DataFrame(rows)


if __name__ == "__main__":
    write_csv(table(Path(sys.argv[1])), Path(sys.argv[1]) / "reference/tables/wrong_rule.csv")
