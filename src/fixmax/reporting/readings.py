"""How much of the verdict rests on the reading of the paper, in words. The table is like readings.csv."""

import pandas as pd

from fixmax.reporting.gaps import Gap
from fixmax.theory.experiments import WELL_SERVED
from fixmax.theory.readings import ADDED_AFTER_THE_RESULTS, PAPERS_LETTER, Reading

_CONVENTIONS = {
    "outgoing": "heuristics that count outgoing edges",
    "incoming": "heuristics that count incoming edges",
    "graph-tool": "graph-tool's default rankings of the stored graph",
}
_EDGES = {
    "stored": "each node copying those that link to it",
    "reversed": "each node copying those that it links to",
    "undirected": "undirected edges",
}
_WEIGHTS = {"weighted": "with weights", "unweighted": "without weights"}


def reading_lines(readings: pd.DataFrame, run: str) -> list[str]:
    """``run`` says whose table it is. An indented line belongs to the first."""
    holding = readings["holding"]
    judged = readings["judged"].max()
    if not judged:
        return []
    if holding.nunique() == 1:
        return [f"In each of {len(readings)} readings of the paper in {run}, {holding.max()} of {judged} remarks hold."]
    by_letter = readings.set_index(list(Reading._fields))["holding"][PAPERS_LETTER]
    closest = readings[holding == holding.max()]
    lines = [
        f"The count rests on how the paper is read: over {len(readings)} readings in {run}, "
        f"{holding.min()} to {holding.max()} of {judged} remarks hold.",
        f"  By the paper's letter, where the heuristics count incoming edges, {by_letter} hold.",
    ]
    if len(closest.drop_duplicates(["convention", "edges"])) > 1:
        return [*lines, f"  No reading comes closest: {len(closest)} of them reach {holding.max()}."]
    best = closest.iloc[0]
    weights = _WEIGHTS[best["weights"]] if len(closest) == 1 else "with or without weights"
    lines.append(
        f"  The closest, with {holding.max()}, has {_CONVENTIONS[best['convention']]}, "
        f"and {_EDGES[best['edges']]}, {weights}."
    )
    doubts = []
    if best["convention"] in ADDED_AFTER_THE_RESULTS:
        doubts.append("That reading was added after the results were known.")
    if best["low"] > WELL_SERVED:
        gap = Gap(best["closeness_gap"], best["low"], best["high"])
        doubts.append(f'There closeness trails greedy on Polblogs by {gap}, which is not the paper\'s "not by much".')
    return [*lines, "  " + " ".join(doubts)] if doubts else lines
