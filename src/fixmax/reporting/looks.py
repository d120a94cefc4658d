"""How each strategy's curve is drawn, so that it looks the same in every panel."""

from itertools import cycle
from typing import Any

import pandas as pd

from fixmax.selection.strategies import STRATEGIES

# Curves that often coincide must differ in more than colour. PageRank runs along greedy, so greedy is broad and lies
# beneath. Without weights strength is degree, which shows through its dashes and its hollow markers.
_USUAL_LOOK = {"ms": 3.4, "mec": "white", "mew": 0.3, "lw": 0.9}
_LOOKS: dict[str, dict[str, Any]] = {
    "greedy": {"ms": 6, "lw": 2, "zorder": 1.9},
    "pagerank": {"ms": 4, "zorder": 2.1},
    "strength": {"ms": 5, "mfc": "none", "mec": "auto", "mew": 0.6, "ls": (0, (2, 2)), "zorder": 2.05},
}
# A user's own rankings lie on top, in colours that no strategy has. Five colours and four markers make 20 pairs.
_OWN_LOOK = {"ms": 6, "mew": 0.9, "lw": 1.1, "ls": (0, (4, 1, 1, 1)), "zorder": 2.2}
_OWN_COLOURS = ("#7B1FD1", "#D4006A", "#00747A", "#7A7A00", "#555555")
_OWN_MARKERS = ("1", "+", "2", "x")


def with_looks(table: pd.DataFrame) -> pd.DataFrame:
    """Add the column ``look``, which holds matplotlib's arguments for each row's curve."""
    spare = zip(cycle(_OWN_COLOURS), cycle(_OWN_MARKERS))
    looks = {}
    for name in table["strategy"].unique():
        if name in STRATEGIES:
            strategy = STRATEGIES[name]
            looks[name] = {"color": strategy.colour, "marker": strategy.marker, **_USUAL_LOOK, **_LOOKS.get(name, {})}
        else:
            colour, marker = next(spare)
            looks[name] = {"color": colour, "marker": marker, **_OWN_LOOK}
    return table.assign(look=[looks[name] for name in table["strategy"]])
