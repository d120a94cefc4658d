"""Remove the results that a job has outdated.

Snakemake remakes only what its target needs. After `snakemake experiment` with a changed key, the claims and the
report of the run before would otherwise stand beside the new tables, and seem to describe them.
"""

from pathlib import Path

_SUMMARIES = ["report.html", "verdict.txt", "provenance.json"]
_CLAIMS = ["tables/claims.csv", "tables/claims.md", "tables/claims.tex"]
_FIGURES = [f"figures/{name}.{kind}" for name in ("heuristics", "budgets") for kind in ("pdf", "png")]
_MADE_FROM = {
    "fixation": [*_SUMMARIES, *_CLAIMS, *_FIGURES, "tables/forward.csv", "tables/reference_check.csv"],
    "forward": _SUMMARIES,
    "theory": [*_SUMMARIES, *_CLAIMS],
}


def remove_what_follows(stage: str, output: str) -> None:
    """``output`` is one of the job's files, in a folder directly under the run's results."""
    results = Path(output).parents[1]
    for name in _MADE_FROM[stage]:
        (results / name).unlink(missing_ok=True)
