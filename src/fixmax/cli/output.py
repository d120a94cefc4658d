"""Running a command's work, and printing its result."""

import json
from collections.abc import Callable
from typing import Any

import click

import fixmax


def run_interactively(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    from fixmax.runtime.terminal import interactive

    with interactive():
        return function(*arguments, **options)


def estimate_facts(found: "fixmax.Estimate", nodes: int) -> dict[str, Any]:
    return {
        "fp": found.value,
        "low": found.low,
        "high": found.high,
        "method": found.method,
        "nodes": nodes,
        "notice": found.notice,
    }


def show(as_json: bool, facts: Any, text: str) -> None:
    click.echo(json.dumps(facts) if as_json else text)
