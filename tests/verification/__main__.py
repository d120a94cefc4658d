"""Run the parts named after the folder, or all of them. Each writes a table of its own."""

import logging
import sys
from pathlib import Path

import pandas as pd

from verification import coverage, guided, local, quality, questions
from verification.tally import TARGET

PARTS = {
    "coverage_dual": coverage.rows,
    "coverage_guided": guided.rows,
    "coverage_local": local.rows,
    "coverage_questions": questions.rows,
    "quality": quality.rows,
}

logging.disable(logging.WARNING)
folder, *chosen = sys.argv[1:]
missed = []
for name in chosen or PARTS:
    table = pd.DataFrame(PARTS[name]())
    if "coverage" in table:
        table["met"] = table[["coverage", "coverage_of_the_narrow"]].min(axis=1) >= TARGET
    print(table.to_string(index=False), end="\n\n", flush=True)
    table.drop(columns="met").to_csv(Path(folder) / f"{name}.csv", index=False, float_format="%.6g")
    missed += [name] * (not table["met"].dropna().all())
if missed:
    sys.exit(f"A target was missed in: {', '.join(missed)}.")
