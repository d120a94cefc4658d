"""Name a function without importing it, so that a table of them can be read before numpy and numba are loaded."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any


def lazy(name: str, **bound: Any) -> Callable[..., Any]:
    """``name`` is "module:function". ``bound`` are keyword arguments for each call."""
    return lambda *arguments, **options: resolve_name(name)(*arguments, **bound, **options)
