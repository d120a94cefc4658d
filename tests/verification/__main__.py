import logging
import sys
from pathlib import Path

import pandas as pd

from verification import coverage, quality

logging.disable(logging.WARNING)
intervals = pd.DataFrame(coverage.measure(family, repeats=40) for family in coverage.FAMILIES)
seeds = pd.DataFrame(quality.measure(side, graphs=240) for side in quality.SIDES)
for name, table in ("coverage", intervals), ("quality", seeds):
    print(table.to_string(index=False), end="\n\n")
    table.drop(columns="target", errors="ignore").to_csv(
        Path(sys.argv[1]) / f"{name}.csv", index=False, float_format="%.6g"
    )
covered = intervals[["coverage", "coverage_of_the_narrow"]].min(axis=None) >= coverage.TARGET
if not (covered and (seeds["mean_ratio"] >= seeds["target"]).all()):
    sys.exit("A target was missed.")
