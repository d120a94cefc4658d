"""Config values as people type them."""

from collections.abc import Mapping
from typing import Any

import yaml

from fixmax.errors import InputError
from fixmax.fixation.rule_names import rule_name
from fixmax.resources import project_root
from fixmax.selection.strategies import STRATEGIES


def completed(config: Mapping[str, Any]) -> dict[str, Any]:
    """With the default for each key that is left out."""
    whole = yaml.safe_load((project_root() / "config" / "config.yaml").read_text("utf-8")) | dict(config)
    return whole | _retyped(whole)


def _retyped(config: Mapping[str, Any]) -> dict[str, Any]:
    """Undo the text in which ``--config strict=true biases=[1,2]`` and YAML's 1e-6 arrive."""
    strict, biases = config["strict"], config["biases"]
    return {
        "rule": rule_name(config["rule"]),
        "strict": {"true": True, "false": False}.get(strict, strict) if isinstance(strict, str) else strict,
        "biases": [_number(r) for r in (biases if isinstance(biases, list) else [biases])],
        "tolerance": _number(config["tolerance"]),
        "relative_tolerance": _number(config["relative_tolerance"]),
    }


def check_strategies(names: list[str]) -> None:
    """The schema leaves this to the table of strategies."""
    for name in names:
        if name not in STRATEGIES:
            raise InputError(f"There is no strategy {name!r}. Choose from {', '.join(STRATEGIES)}.")


def _number(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value
