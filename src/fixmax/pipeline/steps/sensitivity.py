"""Steps that repeat the experiment under each reading of what the paper leaves open."""

from itertools import product

import pandas as pd

import fixmax
from fixmax.io.stored import open_network
from fixmax.names import CONVENTIONS, DEFAULT_WEIGHT, HEURISTICS, PAPER_BUDGET
from fixmax.pipeline.catalogue import Spec
from fixmax.pipeline.job import Job, read_rows, step, write_json
from fixmax.pipeline.steps.sampling import estimate_columns, run_options
from fixmax.pipeline.steps.tables import claim_table
from fixmax.reporting.tables import write_csv
from fixmax.runtime.streams import Stream
from fixmax.theory import experiments

READINGS = list(product(("stored", "reversed", "undirected"), ("weighted", "unweighted")))


def variant(spec: Spec, edges: str, weights: str) -> str:
    """The name of a reading of one network. Readings that give the same graph share it."""
    return f"{edges if spec['directed'] else 'stored'}-{weights if spec['weight'] else 'unweighted'}"


@step
def run_variant(job: Job) -> None:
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
def gather_sensitivity(job: Job) -> None:
    columns = ["network", "variant", "convention", "r", "strategy", "fp", "low", "high"]
    rows = pd.DataFrame(read_rows(job.input.variants), columns=columns)
    parts = []
    for convention, (edges, weights) in product(CONVENTIONS, READINGS):
        wanted = rows["network"].map({name: variant(spec, edges, weights) for name, spec in job.params.specs.items()})
        chosen = rows[(rows["variant"] == wanted) & (rows["convention"] == convention)]
        table = _claims(job, chosen)
        by_temperature = _claims(job, chosen[chosen["strategy"] != "strength"])["verdict"]
        parts.append(table.assign(convention=convention, edges=edges, weights=weights, with_temperature=by_temperature))
    reading = ["convention", "edges", "weights"]
    shown = [*reading, "claim", "worst_deviation", "tolerance", "verdict", "evidence", "with_temperature"]
    write_csv(pd.concat(parts)[shown], job.output.table)


def _claims(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    if job.params.departure:
        return claim_table(experiments.not_judged(job.params.departure, job.params.tolerance))
    return claim_table(experiments.judge(rows, job.params.tolerance, Stream.of(job.params.random_seed).child("claims")))
