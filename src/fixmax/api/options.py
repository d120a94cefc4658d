"""The keyword options that public functions share, each declared once.

A function takes a group of them as ``**options: Unpack[Group]``, which editors and type checkers read. ``takes`` gives
it the same signature at run time.
"""

import inspect
from collections.abc import Callable, Hashable, Iterable
from functools import wraps
from typing import Any, TypedDict, TypeVar, cast

from fixmax.fixation.model.rule_names import PAPER_RULE
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.streams import Rng

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Any other option is None by default.
_DEFAULTS = {
    "rule": PAPER_RULE,
    "placement": "uniform",
    "commit": False,
    "convention": "outgoing",
    "method": "auto",
    "tol": DEFAULT_TOLERANCE,
    "rng": 0,
}


class _Work(TypedDict, total=False):
    rule: str
    threads: int | None
    max_seconds: float | None


class _Landscape(TypedDict, total=False):
    node_bias: Any
    fitness: Any


class _Placement(TypedDict, total=False):
    placement: str


class _Influences(TypedDict, total=False):
    committed: Any
    opposed: Any
    noise: Any


class _Sampling(_Work, total=False):
    rng: Rng


class _Accuracy(_Sampling, total=False):
    tol: float | None
    rtol: float | None


class ForComparing(_Influences, _Accuracy, total=False):
    horizon: float | None
    commit: bool
    candidates: Any
    given: Iterable[Hashable] | None
    costs: Any
    convention: str
    method: str


class ForChoosing(_Landscape, ForComparing): ...


class ForGivenSeeds(_Landscape, _Accuracy): ...


class ForAnySeeds(_Placement, ForGivenSeeds): ...


class ForSpread(_Influences, ForAnySeeds): ...


class ForOneMutant(_Placement, _Accuracy): ...


class ForSolving(_Placement, _Work): ...


class ForDrawing(_Landscape, _Sampling): ...


def takes(group: type, **own_defaults: Any) -> Callable[[_Function], _Function]:
    """Make a function take this group's options and no others, and get every one of them."""
    defaults = {name: _DEFAULTS.get(name) for name in group.__annotations__} | own_defaults

    def decorate(function: _Function) -> _Function:
        written = inspect.signature(function)
        *own, _ = written.parameters.values()
        shared = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=defaults[name], annotation=annotation)
            for name, annotation in group.__annotations__.items()
        ]
        signature = written.replace(parameters=[*own, *shared])

        @wraps(function)
        def with_options(*arguments: Any, **options: Any) -> Any:
            for name in options:
                if name not in signature.parameters:
                    raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
            return function(*arguments, **(defaults | options))

        with_options.__signature__ = signature  # type: ignore[attr-defined]
        return cast(_Function, with_options)

    return decorate
