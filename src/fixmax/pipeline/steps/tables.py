"""Steps that gather the jobs' results into tables."""

import numpy as np
import pandas as pd

from fixmax.fixation.shared.intervals import students_margin
from fixmax.pipeline.config import budgets_of, completed
from fixmax.pipeline.job import Job, read_json, read_rows, step
from fixmax.pipeline.outdated import remove_what_follows
from fixmax.reporting import agreement, tables
from fixmax.reporting.claims import SUMMARY_COLUMNS, claim_table
from fixmax.runtime.streams import Stream
from fixmax.theory import experiments
from fixmax.theory.finding import Finding

REFINED_COLUMNS = ["network", "r", "fp", "horizon", "share", "low", "high", "upper_bound", "ratio", "budget"]
# The keys that decide what is estimated. The random seed and the sharding do not, and the strategies only add rows.
COMPARED_KEYS = ("rule", "budget", "biases", "convention", "tolerance", "horizon")


@step
def tabulate_fixation(job: Job) -> None:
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
def compare_with_forward(job: Job) -> None:
    remove_what_follows("forward", job.output.table)
    shards = pd.DataFrame(read_rows(job.input.shards))
    shards = shards.astype({"steps": object, "squares": object})  # sums may pass 64 bits
    totals = shards.groupby(["network", "r", "budget"], sort=False, as_index=False).sum()
    runs, mean = totals["runs"], totals.pop("steps").astype(float) / totals["runs"]
    variance = np.maximum(totals.pop("squares").astype(float) / runs - mean**2, 0) / (runs - 1)
    error = students_margin(np.sqrt(variance), runs)
    totals = totals.assign(mean_steps=mean, steps_low=mean - error, steps_high=mean + error)
    fixation = tables.read_csv(job.input.fixation)
    for table in totals, fixation:
        table["budget"] = table["budget"].map(tables.as_written)
    tables.write_csv(agreement.forward_check(totals, fixation), job.output.table)


@step
def judge_claims(job: Job) -> None:
    if job.params.departure:
        remarks = experiments.not_judged(job.params.departure, job.params.tolerance)
    else:
        fixation = tables.at_first_budget(tables.read_csv(job.input.fixation))
        remarks = experiments.judge(fixation, job.params.tolerance, Stream.of(job.params.random_seed).child("claims"))
    table = claim_table([Finding(**finding) for finding in read_rows(job.input.theory)] + remarks)
    tables.write_csv(table, job.output.claims)
    tables.write_typeset(job.output.claims, SUMMARY_COLUMNS)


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


def _unordered(value: object) -> object:
    return sorted(value) if isinstance(value, list) else value
