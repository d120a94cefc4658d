"""Running a command's work, and printing its result."""

import json
import math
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
    if isinstance(facts, dict):  # JSON has no infinity, and nothing that is not a number
        facts = {key: None if isinstance(x, float) and not math.isfinite(x) else x for key, x in facts.items()}
    click.echo(json.dumps(facts) if as_json else text)


def table_text(rows: list[dict[str, Any]]) -> str:
    """In aligned columns. A row's fp has the digits that its interval supports."""
    cells = [list(rows[0]), *([_cell(key, row) for key in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells)


def _cell(key: str, row: dict[str, Any]) -> str:
    if not isinstance(row[key], float):
        return row[key] if row[key].isprintable() else ascii(row[key])
    if key == "r":
        return f"{row[key]:.10g}"
    width = max(row["high"] - row["low"], 2e-6 * row["high"])
    return f"{row[key]:.{3 + math.floor(math.log10(row['high'] / width)) if width else 3}g}"
