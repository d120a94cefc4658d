"""One look for every figure, and files whose bytes do not depend on the day."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl
import seaborn as sns
from matplotlib.figure import Figure

from fixmax.names import BLACK, BLUE, GREEN, ORANGE, PINK, RED, SKY

COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, BLACK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
PAGE_WIDTH = 7.2  # inches, across both columns of a paper
_TICKS = {"labelsize": 7, "major.size": 3, "major.width": 0.7, "minor.size": 1.5, "minor.width": 0.5}


@contextmanager
def print_style() -> Iterator[None]:
    """Build and save a ``Figure`` inside this block."""
    sizes = {"font.size": 8, "axes.titlesize": 8.5, "axes.labelsize": 8, "legend.fontsize": 7.5}
    ticks = {f"{axis}tick.{key}": size for axis in "xy" for key, size in _TICKS.items()}
    lines = {"axes.spines.top": False, "axes.spines.right": False, "axes.grid": True, "grid.color": "0.92"}
    settings = {**sns.axes_style("ticks"), **sns.plotting_context("paper"), **sizes, **ticks, **lines}
    with mpl.rc_context({**settings, "axes.linewidth": 0.7, "pdf.fonttype": 42, "font.sans-serif": ["DejaVu Sans"]}):
        yield


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def save(figure: Figure, paths: Iterable[str | Path]) -> None:
    for path in map(Path, paths):
        undated = {"CreationDate": None} if path.suffix == ".pdf" else None
        figure.savefig(path, dpi=220, metadata=undated)
