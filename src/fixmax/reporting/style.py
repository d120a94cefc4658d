"""One look for every figure, and files whose bytes do not depend on the day."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from fixmax.names import BLACK, BLUE, GREEN, ORANGE, PINK, RED, SKY
from fixmax.reporting.fonts import USUAL_FONT
from fixmax.reporting.wording import visible

COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, BLACK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
PAGE_WIDTH = 7.2  # inches, across both columns of a paper
_TICKS = {
    "direction": "out",
    "labelsize": 7,
    "major.size": 3,
    "major.width": 0.7,
    "minor.size": 1.5,
    "minor.width": 0.5,
}
_INK = "0.15"
# Written out, since importing seaborn for a theme takes as long as drawing a figure.
_LOOK: dict[Any, Any] = {
    **dict.fromkeys(["text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"], _INK),
    **dict.fromkeys(["figure.facecolor", "axes.facecolor", "patch.edgecolor"], "white"),
    **dict.fromkeys(["axes.spines.left", "axes.spines.bottom", "xtick.bottom", "ytick.left"], True),
    **dict.fromkeys(["axes.spines.top", "axes.spines.right", "xtick.top", "ytick.right"], False),
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in _TICKS.items()},
    "font.family": "sans-serif",
    "font.sans-serif": [USUAL_FONT],
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.labelsize": 8,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "0.92",
    "grid.linestyle": "-",
    "grid.linewidth": 0.8,
    "legend.fontsize": 7.5,
    "legend.title_fontsize": 9.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.8,
    "lines.solid_capstyle": "round",
    "patch.force_edgecolor": True,
    "patch.linewidth": 0.8,
}
_TEXT_AS_TEXT: dict[Any, Any] = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "fixmax"}
_SAVING: list[Any] = [key for key in mpl.rcParams if key.startswith("savefig.") and key != "savefig.directory"]
_UNDATED: dict[str, dict[str, Any]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


class TextFigure(Figure):
    """A figure for a user to keep. Whenever it is shown or saved, its labels stay text, and ticks keep our style."""

    def draw(self, renderer: Any) -> None:
        with print_style():
            super().draw(renderer)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Any:
        with print_style():
            return super().get_tightbbox(*arguments, **options)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with print_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """For a notebook, which shows a plain ``Figure`` only once pyplot has been used."""
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


@contextmanager
def print_style() -> Iterator[None]:
    """Build and save a ``Figure`` inside this block. Of the user's settings, only those for saving apply there."""
    saving = {key: mpl.rcParams[key] for key in _SAVING}
    with style.context(["default", saving, _LOOK, _TEXT_AS_TEXT]), warnings.catch_warnings():
        # These come for each letter at each drawing. fit_fonts says it once, with the remedy.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support", UserWarning)
        yield


def literal(text: object) -> str:
    """Text that any format can hold, and that matplotlib will not read as mathematics."""
    return visible(text).replace("$", r"\$")


def letter_panels(panels: Iterable[Axes]) -> None:
    """Start each title with (a), (b) and so on, flush left. As a part of the title, a letter cannot run into it."""
    for index, panel in enumerate(panels):
        panel.set_title(f"({_letters(index)}) {panel.get_title()}".rstrip(), x=0, ha="left")


def _letters(index: int) -> str:
    """After z come aa, ab and so on."""
    rounds = index // len(ascii_lowercase)
    last = ascii_lowercase[index % len(ascii_lowercase)]
    return _letters(rounds - 1) + last if rounds else last


def save(figure: Figure, paths: Iterable[str | Path]) -> None:
    for path in map(Path, paths):
        image, suffix = io.BytesIO(), path.suffix.lower()  # a failure to draw must not empty an older file
        figure.savefig(image, format=suffix[1:], dpi=220, metadata=_UNDATED.get(suffix))
        path.write_bytes(image.getvalue())
        figure.set_layout_engine(None)  # the next format keeps this layout, which took longer than the drawing


def draw_ranges(axes: Axes, places: np.ndarray, low: np.ndarray, high: np.ndarray, colour: str) -> None:
    """Draw the intervals of values that are not known, as bars with nothing at their middle."""
    axes.errorbar(places, low, [np.zeros(len(low)), high - low], fmt="none", color=colour, lw=0.7, capsize=2, alpha=0.7)


def open_up_near_one(axes: Axes, biases: np.ndarray, most_ticks: int) -> None:
    """Linear in r next to 1, and logarithmic in log r beyond the nearest bias."""
    scale = min(np.abs(np.log(biases[biases != 1])), default=1.0)

    def position(r: np.ndarray) -> np.ndarray:
        return np.arcsinh(np.log(np.maximum(r, 1e-300)) / scale)

    def bias_at(x: np.ndarray) -> np.ndarray:
        return np.exp(np.minimum(scale * np.sinh(np.clip(x, -700, 700)), 700))

    axes.set_xscale("function", functions=(position, bias_at))
    places = position(biases)
    span = np.ptp(places) or 1.0
    axes.set_xlim(*bias_at(np.array([places[0] - 0.04 * span, places[-1] + 0.04 * span])))
    shown = spaced_out(places, most_ticks)
    axes.set_xticks(biases[shown], [f"{r:.10g}" for r in biases[shown]])
    axes.xaxis.set_minor_locator(NullLocator())


def spaced_out(places: np.ndarray, most_ticks: int) -> list[int]:
    """Which of these rising places to tick: both ends, and those between that leave room for their labels."""
    room = np.ptp(places) / most_ticks
    last = len(places) - 1
    shown = [0]
    for index in range(1, last):
        if min(places[index] - places[shown[-1]], places[last] - places[index]) >= room:
            shown.append(index)
    return [*shown, last] if last else shown
