"""Measured figures with only the digits that they can keep, and the few that a user decides by."""

import math
from typing import Any

import pandas as pd

# For the performance page: what is asked, and the words that name its row in benchmark.csv.
TIMES = {
    "Every set's exact fp on 20 nodes": ("exact solution at n = 20", "slowest"),
    "One seed on 100,000 nodes, r = 1.5": ("one seed, 10^5 nodes, r = 1.5", "time by"),
    "One weak seed on 23,000 nodes, r = 1.01, to ±10%": ("as-22july06, r = 1.01", "time"),
    "One random mutant on four islands of 50, joined by edges of 1e-12": ("1e-12, death-birth", "time for fp"),
    "`select -k 4` on them": ("1e-12, death-birth", "select"),
    "One random mutant on ten demes of about 100,000": ("about 100,000, migration 0.001, death-birth", "time"),
    "One random mutant on a ring of 10,000": ("ring of 10,000, death-birth", "time"),
    "Every node of Polblogs (793 nodes), Moran process": ("Moran process, Polblogs", "every node"),
    "40 seeds on Polblogs, r = 0.9, where fp is 6e-6, to ±10%": ("Polblogs, r = 0.9", "time"),
    "The same at r = 0.5, where fp is 7e-48": ("Polblogs, r = 0.5", "time"),
    "`select` on Polblogs, k = 5%, r = 1.02, as a whole command": ("`fixmax select`, Polblogs", "time"),
    "`select` at r = 0.8, on the slowest of the paper's networks": ("`select`, k = 5%, r = 0.8", "time"),
    "`select -k 10 --horizon 10` on the whole of Twitter (465,017 nodes), r = 1.05": (
        "horizon 10, the whole of Twitter",
        "to select",
    ),
    "The same on a million nodes": ("horizon 10, a million", "to select"),
    "`select -k 10` on 4,941 nodes, Moran process, r = 1.02": ("on power, `select", "time"),
    "`select -k 10 --commit` on the whole of Twitter, with noise": ("commit on the whole of Twitter", "time"),
    "Reading a million edges": ("million edges: names", "time"),
}


def rough(value: float, digits: int = 2) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def survey_columns(points: pd.DataFrame) -> dict[str, list[str]]:
    """Lay out the survey with a row for each graph and rule, and a column for each question."""
    rows = points.drop_duplicates(["graph", "rule"])
    columns = {
        "graph": [f"{row.graph}{' (held out)' * row.held_out}" for row in rows.itertuples()],
        "nodes": [f"{nodes:,}" for nodes in rows["nodes"]],
        "rule": [f"`{rule}`" for rule in rows["rule"]],
    }
    for question, answers in points.groupby("question", sort=False):
        columns[str(question)] = [_outcome(answer) for answer in answers.itertuples()]
    return columns


def _outcome(answer: Any) -> str:
    """Give the time of an answer that met its tolerances, and otherwise how far it got."""
    if answer.met:
        return f"{rough(answer.seconds, 1)} s" if answer.seconds >= 0.95 else "under 1 s"
    if not answer.log10_high - answer.log10_low < 1:
        return "a range"
    reach = max(10 ** (answer.log10_high - answer.log10_fp) - 1, 1 - 10 ** (answer.log10_low - answer.log10_fp))
    return f"±{rough(100 * reach, 1)}%"


def duration(seconds: float) -> str:
    """Times on a shared machine vary up to twofold, so one digit is all that they keep."""
    if seconds < 0.95:
        return "under a second"
    amount, unit = (seconds, "second") if seconds < 50 else (seconds / 60, "minute")
    count = max(1, round(amount, -math.floor(math.log10(amount))))
    return f"about a {unit}" if count == 1 else f"about {count:.0f} {unit}s"
