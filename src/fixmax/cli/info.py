"""``fixmax info``."""

import json
from typing import Any

import click

from fixmax.cli.help import Command
from fixmax.cli.options import graph_options, take_reading
from fixmax.cli.output import show


@click.command(cls=Command)
@graph_options
def info(as_json: bool, **options: Any) -> None:
    """Say how GRAPH was read."""
    from fixmax.io.loading import read_graph
    from fixmax.io.parts.options import GraphOptions
    from fixmax.io.summary import summarise

    reading = take_reading(options)
    graph, how = reading.pop("graph"), GraphOptions(**reading)
    facts = summarise(read_graph(graph, how), how)
    lines = [f"{key.replace('_', ' ')}: {json.dumps(value)}" for key, value in facts.items() if key != "first_edges"]
    lines.append("first edges:")
    for edge in facts["first_edges"]:
        weight = "" if edge["weight"] is None else f", weight {edge['weight']:.15g}"
        lines.append(f"  {edge['source']!r} {'->' if facts['directed'] else '--'} {edge['target']!r}{weight}")
    show(as_json, facts, "\n".join(lines))
