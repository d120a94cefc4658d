"""Fixation probabilities and seed selection in the biased voter process. What ``__all__`` lists is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fixmax.errors import ConvergenceError, DownloadError, FixmaxError, InputError

if TYPE_CHECKING:
    from fixmax.api import (
        Selection,
        choose_seeds,
        compare,
        fixation_probabilities,
        fixation_probability,
        select_seeds,
    )
    from fixmax.fixation.intervals import Estimate
    from fixmax.io import load
    from fixmax.network import Network

__version__ = "1.0.0"
__all__ = [
    "ConvergenceError",
    "DownloadError",
    "Estimate",
    "FixmaxError",
    "InputError",
    "Network",
    "Selection",
    "choose_seeds",
    "compare",
    "fixation_probabilities",
    "fixation_probability",
    "load",
    "select_seeds",
]


def __getattr__(name: str) -> Any:
    # numpy and numba are imported on first use, so that the command line starts at once.
    if name not in __all__:
        raise AttributeError(f"module 'fixmax' has no attribute {name!r}")
    return getattr(import_module({"load": "fixmax.io", "Network": "fixmax.network"}.get(name, "fixmax.api")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
