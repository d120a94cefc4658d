"""Fixation probabilities and times on graphs, for the Moran process and the voter model, and the best seeds.

Start with ``load``, ``fixation_probability``, ``amplification`` and ``select_seeds``. What ``__all__`` lists is public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fixmax.errors import ConvergenceError, DownloadError, FixmaxError, InputError
from fixmax.version import __version__ as __version__

if TYPE_CHECKING:
    from fixmax.api.amplify import amplification
    from fixmax.api.comparison import compare
    from fixmax.api.cooperation import cooperation
    from fixmax.api.mutants import node_probabilities, random_fixation_probability
    from fixmax.api.node_slopes import node_slopes
    from fixmax.api.probability import fixation_probabilities, fixation_probability
    from fixmax.api.results import Selection
    from fixmax.api.seeds import choose_seeds, fewest_seeds, select_seeds
    from fixmax.api.slope import fixation_slope
    from fixmax.api.spread import spread
    from fixmax.api.times import fixation_time
    from fixmax.fixation.questions.slope import Slope
    from fixmax.fixation.questions.slope.games import Cooperation
    from fixmax.fixation.questions.times import Times
    from fixmax.fixation.shared.intervals import Estimate
    from fixmax.io import load
    from fixmax.io.several import load_each
    from fixmax.network import Network
    from fixmax.reporting.pictures.amplification import plot_amplification
    from fixmax.reporting.pictures.nodes import plot_nodes
    from fixmax.reporting.pictures.runs import plot_runs
    from fixmax.reporting.pictures.seeds import plot_seeds
    from fixmax.reporting.pictures.spread import plot_spread

__all__ = [
    "ConvergenceError",
    "Cooperation",
    "DownloadError",
    "Estimate",
    "FixmaxError",
    "InputError",
    "Network",
    "Selection",
    "Slope",
    "Times",
    "amplification",
    "choose_seeds",
    "compare",
    "cooperation",
    "fewest_seeds",
    "fixation_probabilities",
    "fixation_probability",
    "fixation_slope",
    "fixation_time",
    "load",
    "load_each",
    "node_probabilities",
    "node_slopes",
    "plot_amplification",
    "plot_nodes",
    "plot_runs",
    "plot_seeds",
    "plot_spread",
    "random_fixation_probability",
    "select_seeds",
    "spread",
]

# Imported on first use, with numpy and numba, so that the command line starts at once.
_HOMES = {
    "fixmax.api.comparison": ["compare"],
    "fixmax.api.amplify": ["amplification"],
    "fixmax.api.mutants": ["node_probabilities", "random_fixation_probability"],
    "fixmax.api.cooperation": ["cooperation"],
    "fixmax.api.node_slopes": ["node_slopes"],
    "fixmax.api.probability": ["fixation_probabilities", "fixation_probability"],
    "fixmax.api.results": ["Selection"],
    "fixmax.api.seeds": ["choose_seeds", "fewest_seeds", "select_seeds"],
    "fixmax.api.slope": ["fixation_slope"],
    "fixmax.api.spread": ["spread"],
    "fixmax.api.times": ["fixation_time"],
    "fixmax.fixation.shared.intervals": ["Estimate"],
    "fixmax.fixation.questions.slope": ["Slope"],
    "fixmax.fixation.questions.slope.games": ["Cooperation"],
    "fixmax.fixation.questions.times": ["Times"],
    "fixmax.io": ["load"],
    "fixmax.io.several": ["load_each"],
    "fixmax.network": ["Network"],
    "fixmax.reporting.pictures.amplification": ["plot_amplification"],
    "fixmax.reporting.pictures.nodes": ["plot_nodes"],
    "fixmax.reporting.pictures.runs": ["plot_runs"],
    "fixmax.reporting.pictures.seeds": ["plot_seeds"],
    "fixmax.reporting.pictures.spread": ["plot_spread"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'fixmax' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
