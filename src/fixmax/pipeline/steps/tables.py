"""Steps that gather the jobs' results into tables, and the checks that can fail a run."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fixmax.errors import FixmaxError
from fixmax.pipeline.config import budgets_of, completed
from fixmax.pipeline.job import Job, read_json, read_rows, step
from fixmax.pipeline.outdated import remove_what_follows
from fixmax.reporting import agreement, tables, verdict
from fixmax.runtime.streams import Stream
from fixmax.theory import experiments
from fixmax.theory.finding import PAPER, Finding

CLAIM_COLUMNS = ["claim", "kind", "cases", "worst_deviation", "tolerance", "verdict", "source"]
EVIDENCE_COLUMNS = ["key", *CLAIM_COLUMNS[:-1], "measure", "evidence", "source", "amendment"]
REFINED_COLUMNS = ["network", "r", "fp", "horizon", "share", "low", "high", "upper_bound", "ratio", "budget"]
# The keys that decide what is estimated. The random seed and the sharding do not, and the strategies only add rows.
COMPARED_KEYS = ("rule", "budget", "biases", "convention", "tolerance", "horizon")


@step
def gather(job: Job) -> None:
    remove_what_follows("fixation", job.output.fixation)
    fixation, refined = pd.DataFrame(read_rows(job.input.evaluations)), pd.DataFrame(read_rows(job.input.refined))
    tables.write_csv(fixation.drop(columns="seeds"), job.output.fixation)
    tables.write_csv(refined.filter(REFINED_COLUMNS), job.output.refined)
    chosen = pd.concat([fixation, refined], ignore_index=True).drop_duplicates(["network", "r", "budget", "strategy"])
    names = {network: dict(read_json(path)) for network, path in zip(job.params.networks, job.input.names, strict=True)}
    tables.write_csv(tables.seed_table(chosen, names), job.output.seeds)
    tables.write_csv(pd.DataFrame(map(read_json, job.input.networks)), job.output.networks)
    for path in job.output.fixation, job.output.refined, job.output.networks:
        tables.write_typeset(path)


@step
def gather_forward(job: Job) -> None:
    remove_what_follows("forward", job.output.table)
    shards = pd.DataFrame(read_rows(job.input.shards))
    shards = shards.astype({"steps": object, "squares": object})  # sums may pass 64 bits
    totals = shards.groupby(["network", "r", "budget"], sort=False, as_index=False).sum()
    runs, mean = totals["runs"], totals.pop("steps").astype(float) / totals["runs"]
    variance = np.maximum(totals.pop("squares").astype(float) / runs - mean**2, 0) / (runs - 1)
    error = special.stdtrit(runs - 1, 0.975) * np.sqrt(variance)
    totals = totals.assign(mean_steps=mean, steps_low=mean - error, steps_high=mean + error)
    fixation = tables.read_csv(job.input.fixation)
    for table in totals, fixation:
        table["budget"] = table["budget"].map(tables.as_written)
    tables.write_csv(agreement.forward_check(totals, fixation), job.output.table)


@step
def gather_centrality_checks(job: Job) -> None:
    columns = ["network", "heuristic", "library", "outcome", "detail"]
    tables.write_csv(pd.DataFrame(read_json(job.input.rows), columns=columns), job.output.table)


@step
def gather_claims(job: Job) -> None:
    if job.params.departure:
        remarks = experiments.not_judged(job.params.departure, job.params.tolerance)
    else:
        fixation = tables.at_first_budget(tables.read_csv(job.input.fixation))
        remarks = experiments.judge(fixation, job.params.tolerance, Stream.of(job.params.random_seed).child("claims"))
    table = claim_table(_theory_findings(job) + remarks)
    tables.write_csv(table[CLAIM_COLUMNS], job.output.claims)
    tables.write_typeset(job.output.claims)
    tables.write_csv(table, job.output.evidence)


@step
def gather_theorems(job: Job) -> None:
    findings = [finding for finding in _theory_findings(job) if finding.source == PAPER]
    tables.write_csv(claim_table(findings), job.output.table)
    lines = verdict.theorem_lines(tables.read_csv(job.output.table))
    Path(job.output.verdict).write_text("\n".join(lines) + "\n", "utf-8")


@step
def gather_theory(job: Job) -> None:
    rows = _topics(job)[job.wildcards.topic]["table"]
    tables.write_csv(pd.DataFrame(rows), job.output.table)


@step
def compare_with_reference(job: Job) -> None:
    config = job.params.config
    fixation = tables.at_first_budget(tables.read_csv(job.input.fixation))
    outcomes = pd.DataFrame(columns=["network", "rows", "largest_difference", "share_of_allowance", "outcome"])
    if not job.input.reference:
        reason = "skipped, as there is none"
    else:
        provenance, reference = read_json(job.input.reference[0]), tables.read_csv(job.input.reference[1])
        stored = completed(provenance["config"])
        shown = config | {"budget": budgets_of(config)[0]}
        differing = [key for key in COMPARED_KEYS if _unordered(shown[key]) != _unordered(stored[key])]
        reason = (
            f"skipped, as the config differs in {', '.join(differing)}"
            if differing
            else "skipped, as that lacks this network"
        )
        if not differing:
            outcomes = agreement.against_reference(fixation, reference, config["tolerance"])
    table = outcomes.set_index("network").reindex(job.params.networks).rename_axis("network").reset_index()
    unmatched = np.where(table["network"].isin(fixation["network"]), reason, "not run")
    table["outcome"] = np.where(table["outcome"].isna(), unmatched, table["outcome"])
    tables.write_csv(table, job.output.table)


@step
def require_theory(job: Job) -> None:
    claims = tables.read_csv(job.input.claims)
    failed = claims.loc[(claims["kind"] == "theory") & (claims["verdict"] != "holds"), "claim"]
    if len(failed):
        raise FixmaxError(f"These theory checks failed (see {job.input.claims}): {'; '.join(failed)}.")


@step
def require_forward_agreement(job: Job) -> None:
    table = tables.read_csv(job.input.table)
    points = [f"{row.network} at r = {row.r:g}" for row in table[~table["agrees"]].itertuples()]
    if points:
        raise FixmaxError(
            f"Forward runs and our estimates disagree beyond chance on {', '.join(points)}. See {job.input.table}."
        )


@step
def require_standard_heuristics(job: Job) -> None:
    table = tables.read_csv(job.input.table)
    differing = table[table["outcome"] == "differs"]
    if len(differing):
        rankings = ", ".join(differing["heuristic"] + " on " + differing["network"])
        raise FixmaxError(
            f"{table['library'].iloc[0]} ranks the nodes otherwise for {rankings}. See {job.input.table}."
        )


def claim_table(findings: Sequence[Finding]) -> pd.DataFrame:
    table = pd.DataFrame(asdict(finding) | {"verdict": finding.verdict} for finding in findings)
    rounded = [value if math.isnan(value) else float(f"{value:.4g}") + 0.0 for value in table["worst_deviation"]]
    return table.assign(worst_deviation=rounded)[EVIDENCE_COLUMNS]


def _theory_findings(job: Job) -> list[Finding]:
    return [Finding(**finding) for results in _topics(job).values() for finding in results["findings"]]


def _topics(job: Job) -> dict[str, Any]:
    return {topic: results for path in job.input.theory for topic, results in read_json(path).items()}


def _unordered(value: object) -> object:
    return sorted(value) if isinstance(value, list) else value
