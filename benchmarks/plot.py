"""The benchmark's figure."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from fixmax.reporting.style import COLOURS, MARKERS, PAGE_WIDTH, print_style, save


def draw(estimates: pd.DataFrame, scale: pd.DataFrame, path: Path) -> None:
    with print_style():
        figure = Figure(figsize=(PAGE_WIDTH, 2.7), layout="constrained")
        speed, time, memory = figure.subplots(1, 3, width_ratios=[1.4, 1, 1])
        for look, (name, rows) in enumerate(estimates.groupby("network")):
            style = {"color": COLOURS[look], "marker": MARKERS[look], "ms": 4, "lw": 1}
            speed.plot(rows["r"].astype(str), rows["plain_same_error"], label=str(name).title(), **style)
            speed.plot(rows["r"].astype(str), rows["plain_same_interval"], ls=":", mfc="white", **style)
        speed.set(yscale="log", xlabel="bias $r$", ylabel="speed-up over the plain loop")
        speed.set_title("Solid: equal error. Dotted: equal interval")
        speed.legend(frameon=False, ncols=2, loc="lower left", columnspacing=0.8, handlelength=1.2)
        speed.set_ylim(bottom=estimates["plain_same_interval"].min() / 6)
        rows = scale[scale["r"] == scale["r"].min()]
        for axes, column, label in (time, "seconds", "seconds"), (memory, "gigabytes", "peak memory, GB"):
            axes.plot(rows["n"], rows[column], color=COLOURS[0], marker=MARKERS[0], ms=4, lw=1)
            axes.set(xscale="log", xlabel="nodes", ylabel=label, title="Greedy, $k$ = 10, $r$ = 1.001")
        time.set_yscale("log")
        memory.set_ylim(bottom=0)
        save(figure, [path])
