import atexit
import os
import sys
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from fixmax.errors import FixmaxError
from fixmax.pipeline import catalogue
from fixmax.pipeline.running import events
from fixmax.pipeline.steps import networks, report as writing, sampling, sensitivity, tables
from fixmax.pipeline.config import budgets_of, check_strategies, completed, departure_from_paper, fault_in_words
from fixmax.pipeline.running.lock import claim_results
from fixmax.pipeline.running.snakemake_internals import is_main_process, stop_idle_polling, up_to_date
from fixmax.pipeline.sources import source_digest
from fixmax.reporting.verdict import missing_note
from fixmax.resources import project_root
from fixmax.selection.strategies import STRATEGIES

if is_main_process(workflow):
    logger.addHandler(events.Relay())


def refuse(reason):
    """End with one line. An exception would bring the schema or a traceback with it."""
    logger.error(reason)
    sys.exit(1)


# Not `configfile:`, which a module skips. Paths come from the library, since a module's base folder is its caller's.
try:
    config.update(completed(config))
    validate(config, "../schemas/config.schema.yaml")
    check_strategies(config["strategies"])
    SPECS = catalogue.resolve(config["networks"])
except FixmaxError as error:
    refuse(str(error))
except WorkflowError as error:
    if not hasattr(error.__context__, "validator"):
        raise
    refuse(fault_in_words(error.__context__))

OUT = f"results/{config['name']}"
ENVIRONMENT = str(project_root() / "environment.yml")
BIASES = [repr(float(r)) for r in sorted(config["biases"])]
BUDGETS = budgets_of(config)
HORIZON = config["horizon"]
HAS_HORIZON = HORIZON is not None
DEPARTURE = departure_from_paper(config)
# `refine` chooses for these two, on one pool of samples.
OTHER_SEARCHES = [name for name, entry in STRATEGIES.items() if entry.bias_aware and name not in ("greedy", "refined")]


@cache
def missing_networks():
    """Say why any network cannot be had. Only a target that needs the networks asks, and each run asks anew."""
    unfetched = [
        spec
        for name, spec in SPECS.items()
        if catalogue.is_download(spec) and not os.path.exists(f"{OUT}/networks/{name}.csv.zip")
    ]
    if not is_main_process(workflow):
        # A job on a compute node must see what the submit host saw, and may have no connection.
        return {spec["name"]: "It was not fetched." for spec in unfetched}
    try:
        missing = catalogue.find_missing(unfetched)
    except FixmaxError as error:
        refuse(str(error))
    if missing and (config["strict"] or len(missing) == len(SPECS)):
        cause = "strict is set" if config["strict"] else "no network is left"
        reasons = " ".join(f"{SPECS[name]['title']}: {why}" for name, why in missing.items())
        refuse(f"Some networks are missing, and {cause}. {reasons}")
    for name, why in missing.items():
        logger.warning(f"Going on without {SPECS[name]['title']}. {why}")
    return missing


def network_names(wildcards=None):
    return [name for name in SPECS if name not in missing_networks()]


def missing_titles(wildcards=None):
    return {SPECS[name]["title"]: why for name, why in missing_networks().items()}


def paper_specs(wildcards=None):
    """Give the paper's networks that can be had, or none if this is not the paper's experiment."""
    names = [] if DEPARTURE else network_names()
    return {name: SPECS[name] for name in names if name in catalogue.paper_networks()}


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
    values = [SPECS[wildcards.network].get(key) for key in ("candidates", "costs", "node_bias", "sizes")]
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
    has_chains = float(wildcards.r) != 1 and not HAS_HORIZON
    shards = range(count if count > 1 and has_chains else 0)
    return expand(rules.evaluate_shard.output.chains, shard=shards, **wildcards)


def results_on_topic(wildcards):
    parts = [part for part, topics in THEORY_JOBS.items() if wildcards.topic in topics]
    return expand(rules.check_theory.output.results, part=parts)


def every_network(pattern):
    return lambda wildcards: expand(pattern, network=network_names())


def every_point(pattern, **more):
    return lambda wildcards: expand(pattern, network=network_names(), r=BIASES, **more)


def table(name, kind="csv"):
    return f"{OUT}/tables/{name}.{kind}"


def typeset(*names):
    return [table(name, kind) for name in names for kind in ("md", "tex")]


def captioned(path):
    """Mark a result for `snakemake --report`."""
    path = Path(path)
    caption = f"../report/{writing.caption_file(path.stem, config)}"
    return report(str(path), caption=caption, category=path.parent.name.capitalize())


def figure(name):
    return [captioned(f"{OUT}/figures/{name}.png"), f"{OUT}/figures/{name}.pdf"]


def reference_files():
    folder = project_root() / "results" / "reference"
    paths = [folder / "provenance.json", folder / "tables" / "fixation.csv"]
    return [str(path) for path in paths if all(map(Path.exists, paths))]


def sensitivity_variants(wildcards):
    return [
        f"{OUT}/jobs/{name}/sensitivity/{variant}.json"
        for name, spec in paper_specs().items()
        for variant in sorted({sensitivity.variant(spec, *reading) for reading in sensitivity.READINGS})
    ]


def announce_verdict(page, theorems, start):
    """End with the verdict, after Snakemake's own last words, unless this run did not reach it."""
    current = up_to_date(workflow, [page, theorems.verdict])
    if current is None:
        return
    if page in current:
        text = f"{(start / page).with_name('verdict.txt').read_text('utf-8')}Report: {start / page}"
    elif theorems.verdict in current:
        text = f"{(start / theorems.verdict).read_text('utf-8')}Table: {start / theorems.table}"
    else:
        has_looked = missing_networks.cache_info().currsize
        text = missing_note(list(missing_titles())) if has_looked else ""
    if text:
        events.say(f"\n{text}")
