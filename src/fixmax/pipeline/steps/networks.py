"""Steps that obtain a network and, unless there is a horizon, cut it to its largest strongly connected component."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from fixmax.api.constraints import menus_of
from fixmax.errors import DownloadError, InputError
from fixmax.io.demes import names_of_members
from fixmax.io.fingerprint import fingerprint
from fixmax.io.loading import network_of, read_graph
from fixmax.io.origins.netzschleuder import Client, Entry
from fixmax.io.parts.labels import node_names
from fixmax.io.parts.options import GraphOptions
from fixmax.io.stored import save_network
from fixmax.names import READING_KEYS
from fixmax.network import arc_count
from fixmax.notices import inform, notify, withheld
from fixmax.pipeline.catalogue import DOWNLOADS, is_download
from fixmax.pipeline.job import Job, read_json, step, write_json
from fixmax.pipeline.steps.constraints import constraints_of, menu_options, with_text_labels
from fixmax.pipeline.wording import in_config_words


@step
def fetch(job: Job) -> None:
    client, entry = Client(DOWNLOADS), Entry.parse(job.params.source)
    path = client.fetch(entry)
    shutil.copyfile(path, job.output.archive)
    # Compute nodes may have no connection, so anything that the API must settle is asked here.
    write_json(
        {"path": str(path), "directed": client.is_directed(entry) if job.params.ask_direction else None},
        job.output.origin,
    )


def _origin(job: Job) -> dict[str, Any]:
    spec = job.params.spec
    return read_json(job.input.origin) if is_download(spec) else {"path": spec["source"], "directed": None}


def reading_options(job: Job) -> GraphOptions:
    spec = job.params.spec
    reading = {key: spec[key] for key in READING_KEYS if key in spec}
    reading["directed"] = _origin(job)["directed"] if spec["directed"] is None else spec["directed"]
    reading["sizes"] = with_text_labels(spec.get("sizes"))
    is_whole = job.params.whole_graph
    return GraphOptions(**reading, largest_component=not is_whole, whole_graph=is_whole)


@contextmanager
def _in_config_words(name: str) -> Iterator[None]:
    """The readers advise flags, and here the user has only keys."""
    try:
        with withheld() as notices:
            yield
    except InputError as error:
        raise InputError(f"The network {name!r}: {in_config_words(str(error))}") from None
    finally:
        for notice in notices:
            notify(in_config_words(notice))


@step
def prepare(job: Job) -> None:
    with _in_config_words(job.wildcards.network):
        _prepare(job)


def _prepare(job: Job) -> None:
    spec = job.params.spec
    is_whole = job.params.whole_graph
    options = reading_options(job)
    # The paper's networks are known by their fingerprints. How a user's own was read goes into the report.
    parsed = read_graph(job.input.graph, options)
    network = network_of(parsed, options, inform if spec["fingerprint"] else notify)
    own_fingerprint = fingerprint(network)
    found = own_fingerprint
    if is_whole and spec["fingerprint"]:  # a config's fingerprint is always that of the largest component
        cut = replace(options, largest_component=True, whole_graph=False)
        found = fingerprint(network_of(parsed, cut, inform))
    if spec["fingerprint"] not in (None, found):
        if is_download(spec):
            Path(job.input.graph).unlink()  # only a copy, and the next run must fetch it anew
        raise DownloadError(
            f"{_origin(job)['path']} is not the graph known as {spec['title']}: its fingerprint is {found}, not "
            f"{spec['fingerprint']}. Delete or replace that file, or list it in the config under a name of its own."
        )
    constraints = constraints_of(spec, network, job.params.campaign)
    write_json(constraints, job.output.constraints)
    save_network(network, job.output.network)
    write_json(list(names_of_members(network, node_names(parsed)).items()), job.output.names)
    size = {
        "n": network.n,
        "edges": network.edges,
        "arcs": arc_count(network),
        "k": menus_of(network, job.params.budgets, **menu_options(constraints, network))[0].spend,
    }
    kind = {"directed": network.directed, "weighted": network.weighted}
    source = {"origin": spec["source"], "fingerprint": own_fingerprint, "credit": spec["credit"]}
    write_json({"network": spec["name"], "title": spec["title"], **size, **kind, **source}, job.output.summary)
