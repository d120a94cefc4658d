"""The steps that check the paper's theory, and our own slope on any graph."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from fixmax.pipeline.job import Job, step, write_json
from fixmax.pipeline.outdated import remove_what_follows
from fixmax.reporting.claims import claim_table, theorem_lines
from fixmax.reporting.tables import read_csv, write_csv
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.streams import Stream
from fixmax.theory import absorption, any_slope, duality, limits, structure, two_stars, weak_bias
from fixmax.theory.finding import PAPER, Finding, Results
from fixmax.theory.suite import Suite

# These solve the same graphs, and so share a job.
_THEOREMS = {
    "structure": structure.check,
    "duality": lambda suite: Results([duality.dual_identity(suite)]),
    "two_stars": lambda suite: Results([], two_stars.curves()),
    "absorption_times": absorption.check,
    "weak_selection": weak_bias.check,
    "vertex_cover_limit": limits.check,
}


@step
def check_theorems(job: Job) -> None:
    findings = _check(job, _THEOREMS)
    write_csv(claim_table([finding for finding in findings if finding.source == PAPER]), job.output.table)
    Path(job.output.verdict).write_text("\n".join(theorem_lines(read_csv(job.output.table))) + "\n", "utf-8")


@step
def check_slope(job: Job) -> None:
    _check(job, {"slope": any_slope.check})


def _check(job: Job, topics: Mapping[str, Callable[[Suite], Results]]) -> list[Finding]:
    """Write the findings, and the table behind each figure."""
    remove_what_follows("theory", job.output.findings)
    suite = Suite(job.params.nodes, Stream.of(job.params.random_seed).child("theory"))
    with one_blas_thread():
        results = {topic: check(suite) for topic, check in topics.items()}
    for path in job.output.curves:
        write_csv(pd.DataFrame(results[Path(path).stem].table), path)
    findings = [finding for result in results.values() for finding in result.findings]
    write_json(list(map(asdict, findings)), job.output.findings)
    return findings
