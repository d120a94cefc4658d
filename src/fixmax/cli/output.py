"""Running a command's work, and printing its result."""

import json
import logging
import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

import fixmax
from fixmax.fixation.model.rule_names import ONE_STEP, PAPER_RULE
from fixmax.notices import inform, logger
from fixmax.powers import power_of_ten

_TERMINAL = "fixmax.terminal"
_EXACT_DIGITS = 6  # as many as an exact value is printed with


def run_interactively(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    from fixmax.runtime.terminal import Terminal, interactive

    with interactive(click.get_current_context().meta.setdefault(_TERMINAL, Terminal())):
        return function(*arguments, **options)


def was_interrupted() -> bool:
    """Tell whether Ctrl-C has ended this command's work. Nothing more may then be sampled."""
    terminal = click.get_current_context().meta.get(_TERMINAL)
    return terminal is not None and terminal.interrupted_at < math.inf


def estimate_facts(found: "fixmax.Estimate", nodes: int, horizon: float | None = None) -> dict[str, Any]:
    """Give the JSON keys of a fixation probability, or with a horizon those of the share at that time."""
    from fixmax.fixation.shared.intervals import log_columns

    value = {"fp": found.value} if horizon is None else {"horizon": horizon, "share": found.value}
    logarithms = log_columns(found) if horizon is None else {}
    return {
        **value,
        "low": found.low,
        "high": found.high,
        "method": found.method,
        "nodes": nodes,
        "notice": found.notice,
        **logarithms,
    }


def show(as_json: bool, facts: Any, text: str) -> None:
    click.echo(json.dumps(_finite(facts)) if as_json else text)


def show_under(rule: str, as_json: bool, facts: Any, text: str, always: bool = False) -> None:
    """An answer, and its update rule. The usual rule is named on stderr only, unless it ``always`` matters."""
    line = f"update rule: {rule} ({ONE_STEP[rule]})"
    facts = [row | {"rule": rule} for row in facts] if isinstance(facts, list) else facts | {"rule": rule}
    is_shown = (always or rule != PAPER_RULE) and not as_json
    if not is_shown:
        inform(line)
    show(as_json, facts, f"{text}\n{line}" if is_shown else text)


def show_one_or_several(rule: str, as_json: bool, found: Any, graph: Any) -> None:
    """Print the answer for one network, or the table with a row for each of several graphs."""
    if isinstance(graph, fixmax.Network):
        show_under(rule, as_json, vars(found) | {"nodes": graph.n}, str(found))
        return
    rows = found.to_dict("records")
    cells = [{key: _plain_number(value) for key, value in row.items()} for row in rows]
    show_under(rule, as_json, rows, table_text(cells), always=True)


def _plain_number(value: Any) -> Any:
    """Write a number with the six digits that an exact value has. Leave anything else as it is."""
    return f"{value:.{_EXACT_DIGITS}g}" if isinstance(value, float) and not math.isnan(value) else value


def solved_text(value: float, low: float, high: float) -> str:
    """Write a solved number with only the digits that its error bounds support, so that rounding noise shows as 0."""
    if math.isnan(value):
        return ""
    if math.isinf(value) or low == high:
        return _plain_number(value)
    if low <= 0 <= high:
        return "0"
    error = max(value - low, high - value)
    if error >= abs(value) / 10:
        return f"{low:.2g} to {high:.2g}"
    digits = math.floor(math.log10(abs(value) / error))
    return _plain_number(float(f"{value:.{min(digits, _EXACT_DIGITS)}g}"))


def say(message: str) -> None:
    """On stderr."""
    click.echo(_visible(message), err=True)


@contextmanager
def visible_notices() -> Iterator[None]:
    """A notice may quote a label, a column or a file's name."""

    def escape(record: logging.LogRecord) -> bool:
        record.msg, record.args = _visible(record.getMessage()), ()
        return True

    logger.addFilter(escape)
    try:
        yield
    finally:
        logger.removeFilter(escape)


def seeds_text(seeds: Iterable[Hashable]) -> str:
    return ", ".join(f'"{label}"' if "," in label else label for label in map(_visible, seeds))


def table_text(rows: list[dict[str, Any]]) -> str:
    """In aligned columns. A row's fp has the digits that its interval supports."""
    keys = [key for key in rows[0] if not key.startswith(("log10", "rule", "placement"))]
    cells = [keys, *([_cell(key, row) for key in keys] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells)


def _visible(text: object) -> str:
    from fixmax.reporting.wording import visible

    return visible(text)


def _finite(facts: Any) -> Any:
    """JSON has no infinity, and nothing that is not a number."""
    if isinstance(facts, dict):
        return {key: _finite(value) for key, value in facts.items()}
    if isinstance(facts, list):
        return list(map(_finite, facts))
    return None if isinstance(facts, float) and not math.isfinite(facts) else facts


def _cell(key: str, row: dict[str, Any]) -> str:
    if row[key] is None or row[key] != row[key]:  # nothing, or not a number
        return ""
    if not isinstance(row[key], float):
        return _visible(row[key])
    if key == "r":
        return f"{row[key]:.10g}"
    if not row["low"] and math.isfinite(row.get("log10_low", -math.inf)) and f"log10_{key}" in row:
        return power_of_ten(row[f"log10_{key}"], {"fp": 0, "low": -1, "high": 1}[key])
    width = max(row["high"] - row["low"], 2e-6 * row["high"])
    return f"{row[key]:.{3 + math.floor(math.log10(row['high'] / width)) if width else 3}g}"
