"""Which networks a config asks for, and which of them can be had now."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from fixmax.errors import DownloadError, InputError
from fixmax.io.origins.netzschleuder import Client, Entry, Unreachable
from fixmax.names import DEFAULT_WEIGHT
from fixmax.resources import project_root

DOWNLOADS = Path("data/downloads")
Spec = dict[str, Any]


def paper_networks() -> dict[str, Spec]:
    return yaml.safe_load((project_root() / "data" / "networks.yaml").read_text("utf-8"))


def resolve(entries: Iterable[str | Mapping[str, Any]]) -> dict[str, Spec]:
    """The config's networks by name, with every key filled in."""
    paper, specs = paper_networks(), {}
    for entry in entries:
        name = entry if isinstance(entry, str) else entry["name"]
        if is_papers(entry) and name not in paper:
            raise InputError(
                f"The network {name!r} is not one of {', '.join(paper)}. Give it as {{name: ..., source: ...}}."
            )
        if not is_papers(entry) and name.lower() in paper:
            raise InputError(
                f"The name {name!r} is kept for the paper's network, which takes no key but `rankings`. "
                "Give yours another name."
            )
        if not is_papers(entry) and "source" not in entry:
            raise InputError(f"The network {name!r} has no `source`. Give its file, or its Netzschleuder entry.")
        if name in specs:
            raise InputError(f"The network {name!r} is listed twice. Remove one.")
        defaults = {
            "title": name,
            "directed": None,
            "weight": DEFAULT_WEIGHT,
            "reverse": False,
            "fingerprint": None,
            "credit": "",
        }
        specs[name] = {**defaults, **paper.get(name, {}), **({} if isinstance(entry, str) else entry), "name": name}
    return specs


def is_papers(entry: str | Mapping[str, Any]) -> bool:
    """Tell whether an entry of the config only names a network, and at most adds rankings to try on it."""
    return isinstance(entry, str) or entry.keys() <= {"name", "rankings"}


def without_rankings(spec: Spec) -> Spec:
    """Give the keys that decide what the network is."""
    return {key: value for key, value in spec.items() if key != "rankings"}


def is_download(spec: Spec) -> bool:
    return spec["source"].startswith("ns:")


def find_missing(specs: Iterable[Spec]) -> dict[str, str]:
    """The downloads that cannot be had, each with the reason."""
    client, missing, outage = Client(DOWNLOADS), {}, None
    for spec in specs:
        entry = Entry.parse(spec["source"])
        try:
            if outage and not client.local_zip(entry):
                raise outage  # the server as a whole is out of reach, so waiting for it again would tell nothing
            client.probe(entry)
        except DownloadError as error:
            missing[spec["name"]] = str(error)
            outage = error if isinstance(error, Unreachable) else outage
    return missing
