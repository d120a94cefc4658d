import atexit
import os
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from fixmax.errors import FixmaxError
from fixmax.pipeline import catalogue
from fixmax.pipeline.running import events
from fixmax.pipeline.steps import networks, report as writing, sampling, sensitivity, tables
from fixmax.pipeline.config import check_strategies, completed
from fixmax.pipeline.running.lock import claim_results
from fixmax.pipeline.running.scheduling import stop_idle_polling
from fixmax.pipeline.sources import source_digest
from fixmax.reporting.page import missing_note
from fixmax.resources import project_root
from fixmax.selection.strategies import STRATEGIES

if workflow.is_main_process:
    logger.addHandler(events.Relay())

# Not `configfile:`, which a module skips. Paths come from the library, since a module's base folder is its caller's.
try:
    config.update(completed(config))
except FixmaxError as error:
    raise WorkflowError(str(error)) from None
validate(config, "../schemas/config.schema.yaml")

OUT = f"results/{config['name']}"
ENVIRONMENT = str(project_root() / "environment.yml")
BIASES = [repr(float(r)) for r in sorted(config["biases"])]
# `refine` chooses for these two, on one pool of samples.
OTHER_SEARCHES = [name for name, entry in STRATEGIES.items() if entry.bias_aware and name not in ("greedy", "refined")]
THEORY_FIGURES = ["two_stars", "absorption_times", "weak_selection", "slope", "vertex_cover_limit"]
# Topics that solve the same graphs share a job.
THEORY_JOBS = {
    "shape": ["structure", "absorption_times", "two_stars", "duality"],
    "extremes": ["weak_selection", "slope", "vertex_cover_limit"],
}


def survey_networks():
    """The networks of the config, and why any cannot be had. Settled before the DAG is built, and anew in each run."""
    try:
        check_strategies(config["strategies"])
        specs = catalogue.resolve(config["networks"])
        unfetched = [
            spec
            for name, spec in specs.items()
            if catalogue.is_download(spec) and not os.path.exists(f"{OUT}/networks/{name}.csv.zip")
        ]
        if not workflow.is_main_process:
            # A job on a compute node must see what the submit host saw, and may have no connection.
            return specs, {spec["name"]: "It was not fetched." for spec in unfetched}
        missing = catalogue.find_missing(unfetched)
    except FixmaxError as error:
        raise WorkflowError(str(error)) from None
    if missing and (config["strict"] or len(missing) == len(specs)):
        cause = "strict is set" if config["strict"] else "no network is left"
        reasons = " ".join(f"{specs[name]['title']}: {why}" for name, why in missing.items())
        raise WorkflowError(f"Some networks are missing, and {cause}. {reasons}")
    return specs, missing


SPECS, MISSING = survey_networks()
NETWORKS = [name for name in SPECS if name not in MISSING]
PAPER_NAMES = set(catalogue.paper_networks())
PAPER_SPECS = {name: SPECS[name] for name in NETWORKS if name in PAPER_NAMES}
for name, why in MISSING.items() if workflow.is_main_process else ():
    logger.warning(f"Going on without {SPECS[name]['title']}. {why}")


wildcard_constraints:
    network="[A-Za-z0-9_-]+",
    r="[0-9.e+-]+",
    shard="[0-9]+",


def graph_source(wildcards):
    spec = SPECS[wildcards.network]
    if not catalogue.is_download(spec):
        return {"graph": spec["source"]}
    return {"graph": rules.fetch.output.archive, "origin": rules.fetch.output.origin}


def node_files(wildcards):
    """So that editing one reruns the jobs. Such a text may also name a node attribute."""
    values = [SPECS[wildcards.network].get(key) for key in ("candidates", "costs", "node_bias")]
    return [value for value in values if isinstance(value, str) and os.path.isfile(value)]


def seed_files(wildcards):
    adaptive = [name for name in config["strategies"] if name in OTHER_SEARCHES]
    return [
        rules.centrality_seeds.output.seeds,
        rules.refine.output.greedy,
        rules.refine.output.refined,
        *expand(rules.bias_aware_seeds.output.seeds, strategy=adaptive, **wildcards),
    ]


def evaluation_shards(wildcards):
    count = config["evaluation_shards"]
    shards = range(count if count > 1 and float(wildcards.r) != 1 else 0)
    return expand(rules.evaluate_shard.output.chains, shard=shards, **wildcards)


def every_point(pattern, **more):
    return expand(pattern, network=NETWORKS, r=BIASES, **more)


def table(name, kind="csv"):
    return f"{OUT}/tables/{name}.{kind}"


def captioned(path):
    """Mark a result for `snakemake --report`."""
    path = Path(path)
    caption = f"../report/{path.stem}.rst"
    return report(str(path), caption=caption, category=path.parent.name.capitalize())


def figure(name):
    return [captioned(f"{OUT}/figures/{name}.png"), f"{OUT}/figures/{name}.pdf"]


def reference_files():
    folder = project_root() / "results" / "reference"
    paths = [folder / "provenance.json", folder / "tables" / "fixation.csv"]
    return [str(path) for path in paths if all(map(Path.exists, paths))]


def sensitivity_variants():
    return [
        f"{OUT}/jobs/{name}/sensitivity/{variant}.json"
        for name, spec in PAPER_SPECS.items()
        for variant in sorted({sensitivity.variant(spec, *reading) for reading in sensitivity.READINGS})
    ]


def announce_verdict(page, start):
    """End with the verdict, after Snakemake's own last words, unless this run did not reach it."""
    dag = getattr(workflow, "_dag", None)
    if dag is None or workflow.execution_settings is None or workflow.dryrun:
        return
    if any(page in job.output and (dag.finished(job) or not dag.needrun(job)) for job in dag.jobs):
        text = f"{(start / page).with_name('verdict.txt').read_text('utf-8')}Report: {start / page}"
    else:
        text = missing_note([SPECS[name]["title"] for name in MISSING])
    if text:
        events.say(f"\n{text}")
