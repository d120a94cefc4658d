"""Fixation probabilities and seed selection in the biased voter process. What ``__all__`` lists is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fixmax.errors import ConvergenceError, DownloadError, FixmaxError, InputError
from fixmax.version import __version__ as __version__

if TYPE_CHECKING:
    from fixmax.api.comparison import compare
    from fixmax.api.probability import fixation_probabilities, fixation_probability
    from fixmax.api.results import Selection
    from fixmax.api.seeds import choose_seeds, select_seeds
    from fixmax.fixation.intervals import Estimate
    from fixmax.io import load
    from fixmax.network import Network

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

# Imported on first use, with numpy and numba, so that the command line starts at once.
_HOMES = {
    "fixmax.api.comparison": ["compare"],
    "fixmax.api.probability": ["fixation_probabilities", "fixation_probability"],
    "fixmax.api.results": ["Selection"],
    "fixmax.api.seeds": ["choose_seeds", "select_seeds"],
    "fixmax.fixation.intervals": ["Estimate"],
    "fixmax.io": ["load"],
    "fixmax.network": ["Network"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'fixmax' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
