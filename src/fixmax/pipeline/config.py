"""Config values as people type them."""

from collections.abc import Mapping
from typing import Any


def retyped(config: Mapping[str, Any]) -> dict[str, Any]:
    """Undo the text in which ``--config strict=true biases=[1,2]`` and YAML's 1e-6 arrive."""
    strict, biases = config["strict"], config["biases"]
    return {
        "strict": {"true": True, "false": False}.get(strict, strict) if isinstance(strict, str) else strict,
        "biases": [_number(r) for r in (biases if isinstance(biases, list) else [biases])],
        "tolerance": _number(config["tolerance"]),
    }


def _number(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value
