"""Run the parts named after the folder, or all of them. Each writes a table of its own."""

import logging
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from fixmax.runtime.time_limit import available_cores
from verification import coverage, guided, local, quality, questions, rules
from verification.tally import TARGET, timed_row

PARTS = {
    "quality": quality,
    "coverage_guided": guided,
    "coverage_dual": coverage,
    "coverage_local": local,
    "coverage_questions": questions,
    "coverage_rules": rules,
}


def main(folder, *chosen):
    """The rows are made in processes of their own, since most cases are too small to keep several threads busy."""
    missed = []
    with ProcessPoolExecutor(available_cores(), initializer=logging.disable, initargs=[logging.WARNING]) as pool:
        pending = {name: [pool.submit(timed_row, job) for job in PARTS[name].jobs()] for name in chosen or PARTS}
        for name, rows in pending.items():
            table = pd.DataFrame(row.result() for row in rows)
            if "coverage" in table:
                table["met"] = table[["coverage", "coverage_of_the_narrow"]].min(axis=1) >= TARGET
            if "far_off" in table:
                table["met"] &= table["far_off"] == 0
            if name == "quality":
                table["met"] &= quality.notice_is_rare(table)
            print(table.to_string(index=False), end="\n\n", flush=True)
            table.drop(columns=["met", "seconds"]).to_csv(
                Path(folder) / f"{name}.csv", index=False, float_format="%.6g"
            )
            missed += [name] * (not table["met"].dropna().all())
    if missed:
        sys.exit(f"A target was missed in: {', '.join(missed)}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
