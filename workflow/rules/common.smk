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
from fixmax.pipeline.as_typed import check_as_typed
from fixmax.pipeline.config import CAMPAIGN_KEYS, budgets_of, check_strategies, completed, departure_from_paper
from fixmax.pipeline.running.lock import mark_as_running
from fixmax.pipeline.running.snakemake_internals import (
    config_files,
    is_made_by_a_rule,
    is_main_process,
    stop_idle_polling,
    up_to_date,
)
from fixmax.pipeline.sources import file_digest, source_digest
from fixmax.pipeline.steps import checks, networks, rankings, report as writing, sampling, sensitivity, tables
from fixmax.pipeline.wording import fault_in_words
from fixmax.reporting.verdict import missing_note
from fixmax.resources import project_root
from fixmax.selection.strategies import STRATEGIES
from fixmax.theory.readings import GRAPHS

if is_main_process(workflow):
    logger.addHandler(events.Relay())
    mark_as_running()


def refuse(reason):
    """End with one line. An exception would bring the schema or a traceback with it."""
    logger.error(reason)
    sys.exit(1)


# Not `configfile:`, which a module skips. Paths come from the library, since a module's base folder is its caller's.
try:
    for config_file in config_files(workflow):
        check_as_typed(config_file, completed({}))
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
CAMPAIGN = {key: config[key] for key in CAMPAIGN_KEYS}
DEPARTURE = departure_from_paper(config)
# `greedy_seeds` chooses for these two, on one pool of samples.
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
    return {name: catalogue.without_rankings(SPECS[name]) for name in names if name in catalogue.paper_networks()}


wildcard_constraints:
    network="[A-Za-z0-9_-]+",
    r="[0-9.e+-]+",
    shard="[0-9]+",


def graph_file(wildcards):
    spec = SPECS[wildcards.network]
    return [] if catalogue.is_download(spec) else required_files(wildcards, "source", [spec["source"]])


def graph_source(wildcards):
    for path in graph_file(wildcards):
        return {"graph": path}
    return {"graph": rules.fetch.output.archive, "origin": rules.fetch.output.origin}


def node_files(wildcards):
    """A text that is no file may name a node attribute, which only reading the graph can tell."""
    values = [
        SPECS[wildcards.network].get(key)
        for key in ("candidates", "costs", "node_bias", "fitness", "sizes", "committed", "opposed")
    ]
    return [local(value) for value in values if isinstance(value, str) and is_at_hand(value)]


def rankings_of(network):
    return {str(name): path for name, path in SPECS[network].get("rankings", {}).items()}


def ranking_files(wildcards):
    return required_files(wildcards, "rankings", rankings_of(wildcards.network).values())


def is_at_hand(path):
    return os.path.isfile(path) or is_made_by_a_rule(workflow, path)


def required_files(wildcards, key, paths):
    """Refuse a missing one. Snakemake would drop the job, and go on with what that made from the file before."""
    for path in paths:
        if not is_at_hand(path):
            place = f"The network {wildcards.network!r} has {path!r} under `{key}`"
            refuse(f"{place}, but there is no such file. A path starts from {os.getcwd()}.")
    return [local(path) for path in paths]  # which spares them a module's prefix


def contents(*listings):
    """As a parameter, this reruns a job when the content of a file changes. Snakemake goes by dates."""

    def digests(wildcards):
        paths = [str(path) for listing in listings for path in listing(wildcards)]
        return {path: file_digest(path) for path in paths if not is_made_by_a_rule(workflow, path)}

    return digests


def seed_files(wildcards):
    adaptive = [name for name in config["strategies"] if name in OTHER_SEARCHES]
    return [
        rules.heuristic_seeds.output.seeds,
        rules.greedy_seeds.output.greedy,
        rules.greedy_seeds.output.refined,
        *expand(rules.bias_aware_seeds.output.seeds, strategy=adaptive, **wildcards),
    ]


def evaluations(wildcards):
    """List the files of scores in the order of the table."""
    paths = []
    for network in network_names():
        patterns = [
            rules.evaluate.output.rows,
            *([rules.evaluate_rankings.output.rows] if rankings_of(network) else []),
        ]
        for r in BIASES:
            paths += expand(patterns, network=network, r=r)
    return paths


def evaluation_shards(wildcards):
    count = config["evaluation_shards"]
    has_chains = float(wildcards.r) != 1 and not HAS_HORIZON
    shards = range(count if count > 1 and has_chains else 0)
    return expand(rules.evaluate_shard.output.chains, shard=shards, **wildcards)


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


def reference_files(*names):
    """Give these files of our stored run, or none if it lacks one."""
    paths = [project_root() / "results" / "reference" / name for name in names]
    return [str(path) for path in paths if all(map(Path.exists, paths))]


def sensitivity_variants(wildcards):
    return [
        f"{OUT}/jobs/{name}/sensitivity/{variant}.json"
        for name, spec in paper_specs().items()
        for variant in sorted({sensitivity.variant(spec, *graph) for graph in GRAPHS})
    ]


def target(name):
    """Give a target's results, and the mark that its checks have passed."""
    return [*RESULTS[name], f"{OUT}/jobs/{name}.passed"]


def announce_verdict(page, theorems, readings, start):
    """End with the verdict, after Snakemake's own last words, unless this run did not reach it."""
    current = up_to_date(workflow, [page, theorems.verdict, readings.verdict])
    if current is None:
        return
    has_looked = missing_networks.cache_info().currsize
    if page in current:
        text = f"{(start / page).with_name('verdict.txt').read_text('utf-8')}Report: {start / page}"
    elif theorems.verdict in current and not has_looked:
        text = f"{(start / theorems.verdict).read_text('utf-8')}Table: {start / theorems.table}"
    else:
        text = missing_note(list(missing_titles())) if has_looked else ""
    if readings.verdict in current:
        text = f"{(start / readings.verdict).read_text('utf-8')}Table: {start / readings.readings}\n{text}".strip()
    if text:
        events.say(f"\n{text}")
