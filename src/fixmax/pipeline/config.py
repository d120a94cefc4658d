"""Config values as people type them."""

import math
from collections.abc import Mapping
from typing import Any

import yaml

from fixmax.errors import InputError
from fixmax.fixation.model.rule_names import PAPER_RULE, rule_name
from fixmax.names import PAPER_BUDGET, PAPER_HEURISTICS
from fixmax.pipeline.catalogue import is_papers
from fixmax.resources import project_root
from fixmax.selection.strategies import STRATEGIES

CAMPAIGN_KEYS = ("commit", "noise", "opposed_hubs")
_SHARE_TOLERANCE = 0.05  # relative; a share at a horizon is often smaller than the absolute tolerance


def completed(config: Mapping[str, Any]) -> dict[str, Any]:
    """With the default for each key that is left out."""
    whole = yaml.safe_load((project_root() / "config" / "config.yaml").read_text("utf-8")) | dict(config)
    whole |= _retyped(whole)
    has_fixed_nodes = any(
        isinstance(spec, dict) and spec.keys() & {"committed", "opposed"} for spec in _as_list(whole["networks"])
    )
    if whole["horizon"] in (None, "inf"):
        whole["horizon"] = "inf" if whole["commit"] is True else None
        if (has_fixed_nodes or whole["noise"] or whole["opposed_hubs"]) and whole["commit"] is False:
            raise InputError(
                "With fixed nodes or noise, seeds do not last. Give `commit: true`, or a finite `horizon`."
            )
    if whole["horizon"] is not None and whole["relative_tolerance"] is None:
        whole["relative_tolerance"] = _SHARE_TOLERANCE
    return whole


def _retyped(config: Mapping[str, Any]) -> dict[str, Any]:
    """Undo the text in which ``--config strict=true biases=[1,2]`` and YAML's 1e-6 arrive."""
    noise = _split(config["noise"])
    budget = _split(config["budget"])
    return {
        "rule": rule_name(config["rule"]),
        "strict": _truth(config["strict"]),
        "commit": _truth(config["commit"]),
        "noise": [_number(rate) for rate in noise] if isinstance(noise, list) else _number(noise),
        "budget": [_amount(k) for k in budget] if isinstance(budget, list) else budget,
        "biases": [_number(r) for r in _as_list(_split(config["biases"]))],
        "horizon": _horizon(config["horizon"]),
        "tolerance": _number(config["tolerance"]),
        "relative_tolerance": _number(config["relative_tolerance"]),
    }


def budgets_of(config: Mapping[str, Any]) -> list[Any]:
    """List the budgets. The first is the one that Figure 3 shows, so the paper's comes first if it is there."""
    return sorted(_as_list(config["budget"]), key=lambda budget: budget != PAPER_BUDGET)


def departure_from_paper(config: Mapping[str, Any]) -> str:
    """Say why the paper's remarks cannot be judged on this config. The text is empty if they can."""
    if config["horizon"] is not None:
        return "they are about fp, and this run is about the share of mutants at a horizon"
    reasons = []
    if not any(map(is_papers, config["networks"])):
        reasons.append("none of its networks was run")
    if config["rule"] != PAPER_RULE:
        reasons.append(f"the rule is {config['rule']} and not {PAPER_RULE}")
    if PAPER_BUDGET not in budgets_of(config):
        reasons.append(f"the budget is not {PAPER_BUDGET}")
    if sum(r >= 1 for r in config["biases"]) < 2:
        reasons.append("they need several biases from 1 up")
    lacking = [name for name in PAPER_HEURISTICS if name not in config["strategies"]]
    if lacking:
        reasons.append(f"the strategies lack {', '.join(lacking)}")
    return ", and ".join(reasons)


def check_strategies(names: list[str]) -> None:
    """The schema leaves this to the table of strategies."""
    for name in names:
        if name not in STRATEGIES:
            raise InputError(f"There is no strategy {name!r}. Choose from {', '.join(STRATEGIES)}.")


def _truth(value: Any) -> Any:
    return {"true": True, "false": False}.get(value, value) if isinstance(value, str) else value


def _number(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _horizon(value: Any) -> Any:
    """Read a horizon. One that is not finite becomes text, since JSON has no such number."""
    if value == "null":
        return None
    number = _number(value)
    if isinstance(number, float) and not math.isfinite(number):
        return str(number)
    return number


def _amount(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else _number(value)


def _split(value: Any) -> Any:
    """A list may be typed as 2,4,8."""
    return [part.strip() for part in value.split(",")] if isinstance(value, str) and "," in value else value


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
