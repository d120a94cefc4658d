"""Run the parts named after the folder, or all of them. Each writes a table of its own."""

import logging
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from fixmax.pipeline.provenance import commit
from fixmax.runtime.time_limit import available_cores
from verification import (
    controls,
    coverage,
    excursions,
    flips,
    guided,
    influences,
    influences_quality,
    local,
    quality,
    questions,
    rules,
    spread,
    spread_quality,
)
from verification.tally import TARGET, timed_row

PARTS = {
    "quality": quality,
    "coverage_guided": guided,
    "coverage_dual": coverage,
    "coverage_excursions": excursions,
    "coverage_flips": flips,
    "coverage_controls": controls,
    "coverage_local": local,
    "coverage_questions": questions,
    "coverage_rules": rules,
    "coverage_spread": spread,
    "spread_quality": spread_quality,
    "coverage_influences": influences,
    "influences_quality": influences_quality,
}


def main(folder, *chosen):
    """Measure the chosen parts, store their tables, and fail if one misses its target."""
    for name in chosen:
        if name not in PARTS:
            sys.exit(f"There is no part called {name}. The parts are: {', '.join(PARTS)}.")
    # Read once, since the first table that is written would count as a local change.
    measured_on = commit() or "unknown"
    missed = []
    # Each row is made in a process of its own, since most cases are too small to keep several threads busy.
    with ProcessPoolExecutor(available_cores(), initializer=logging.disable, initargs=[logging.WARNING]) as pool:
        pending = {}
        for name in chosen or PARTS:
            pending[name] = [pool.submit(timed_row, job) for job in PARTS[name].jobs()]
        for name, rows in pending.items():
            table = pd.DataFrame(row.result() for row in rows)
            judge(name, table)
            print(table.to_string(index=False), end="\n\n", flush=True)
            stored = table.drop(columns=["met", "seconds"]).assign(commit=measured_on)
            stored.to_csv(Path(folder) / f"{name}.csv", index=False, float_format="%.6g")
            if not table["met"].dropna().all():
                missed.append(name)
    if missed:
        sys.exit(f"A target was missed in: {', '.join(missed)}.")


def judge(name, table):
    """Note in the column ``met`` whether each row meets its part's targets."""
    if "coverage" in table:
        table["met"] = table[["coverage", "coverage_of_the_narrow"]].min(axis=1) >= TARGET
    if "far_off" in table:
        table["met"] &= table["far_off"] == 0
    if name == "quality":
        table["met"] &= quality.notice_is_rare(table)


if __name__ == "__main__":
    main(*sys.argv[1:])
