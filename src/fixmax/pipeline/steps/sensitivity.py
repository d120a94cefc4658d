"""Steps that repeat the experiment under each reading of what the paper leaves open."""

from itertools import product
from pathlib import Path

import pandas as pd

import fixmax
from fixmax.io.stored import open_network
from fixmax.names import CONVENTIONS, DEFAULT_WEIGHT, HEURISTICS, PAPER_BUDGET
from fixmax.pipeline.catalogue import Spec
from fixmax.pipeline.job import Job, read_rows, step, write_json
from fixmax.pipeline.steps.sampling import estimate_columns, run_options
from fixmax.reporting.claims import claim_table
from fixmax.reporting.gaps import worst_gap
from fixmax.reporting.readings import reading_lines
from fixmax.reporting.tables import read_csv, write_csv
from fixmax.runtime.streams import Stream
from fixmax.theory import experiments
from fixmax.theory.readings import READINGS, Reading

_OTHER_TEMPERATURE = {"strength": "temperature", "temperature": "strength"}


def variant(spec: Spec, edges: str, weights: str) -> str:
    """The name of a reading of one network. Readings that give the same graph share it."""
    return f"{edges if spec['directed'] else 'stored'}-{weights if spec['weight'] else 'unweighted'}"


@step
def score_reading(job: Job) -> None:
    """The nodes stay those of the main run, so that only the reading differs."""
    edges, weights = job.wildcards.variant.split("-")
    network = fixmax.load(
        open_network(job.input.network),
        directed=False if edges == "undirected" else None,
        weight=DEFAULT_WEIGHT if weights == "weighted" else None,
        reverse=edges == "reversed",
    )
    k = PAPER_BUDGET
    options = run_options(job)
    sets = {
        (c, name): fixmax.choose_seeds(network, k, 1, name, convention=c)
        for c, name in product(CONVENTIONS, HEURISTICS)
    }
    rows = []
    for r in job.params.biases:
        greedy = fixmax.choose_seeds(network, k, r, "greedy", **options)
        sets |= {(convention, "greedy"): greedy for convention in CONVENTIONS}
        for (convention, name), found in zip(
            sets, fixmax.fixation_probabilities(network, sets.values(), r, **options), strict=True
        ):
            row = {
                "network": job.wildcards.network,
                "variant": job.wildcards.variant,
                "convention": convention,
                "r": r,
            }
            rows.append(row | {"strategy": name, **estimate_columns(found)})
    write_json(rows, job.output.rows)


@step
def judge_readings(job: Job) -> None:
    columns = ["network", "variant", "convention", "r", "strategy", "fp", "low", "high"]
    rows = pd.DataFrame(read_rows(job.input.variants), columns=columns)
    verdicts = []
    summaries = []
    for reading in READINGS:
        variants = {name: variant(spec, reading.edges, reading.weights) for name, spec in job.params.specs.items()}
        chosen = rows[(rows["variant"] == rows["network"].map(variants)) & (rows["convention"] == reading.convention)]
        table = _claims(job, chosen)
        by_temperature = _claims(job, chosen.assign(strategy=chosen["strategy"].replace(_OTHER_TEMPERATURE)))["verdict"]
        verdicts.append(table.assign(**reading._asdict(), with_temperature=by_temperature))
        counts = {"holding": sum(table["verdict"] == "holds"), "judged": sum(table["verdict"] != "not run")}
        lag = worst_gap(chosen[chosen["network"] == "polblogs"], "closeness")
        summaries.append(reading._asdict() | counts | dict(zip(("closeness_gap", "low", "high"), lag, strict=True)))
    shown = [*Reading._fields, "claim", "worst_deviation", "tolerance", "verdict", "evidence", "with_temperature"]
    write_csv(pd.concat(verdicts)[shown], job.output.table)
    write_csv(pd.DataFrame(summaries), job.output.readings)
    lines = reading_lines(read_csv(job.output.readings), "this run")
    Path(job.output.verdict).write_text("".join(f"{line}\n" for line in lines), "utf-8")


def _claims(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    if job.params.departure:
        return claim_table(experiments.not_judged(job.params.departure, job.params.tolerance))
    return claim_table(experiments.judge(rows, job.params.tolerance, Stream.of(job.params.random_seed).child("claims")))
