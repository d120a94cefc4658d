"""Fill in the docs' numbers from the reference results and the measurements.

Whatever stands between <!-- NAME --> and <!-- /NAME --> in a page is replaced by the value of that name below.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from verdict_sentences import reasons, worst_gap_columns

from fixmax.reporting.tables import for_reading, read_csv
from fixmax.selection.strategies import STRATEGIES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WELL_CERTIFIED = 0.97  # of the optimum; the points below it are listed


def number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def grid(columns: dict[str, Any]) -> str:
    rows = [list(columns), ["---"] * len(columns), *zip(*columns.values(), strict=True)]
    return "\n" + "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |\n" for row in rows)


def interval(table: pd.DataFrame, column: str, style: str) -> list[str]:
    rows = table[[column, "low", "high"]].to_numpy()
    return [f"{value:{style}} ({low:{style}} to {high:{style}})" for value, low, high in rows]


def at_strongest_bias(table: pd.DataFrame) -> dict[str, list[str]]:
    """For r < 1: greedy beside the heuristics with the highest and the lowest estimate."""
    table = table[table["r"] == table["r"].min()].sort_values(["network", "fp"])
    heuristics = table[table["strategy"] != "greedy"].groupby("network")

    def named(rows: pd.DataFrame) -> list[str]:
        return list(rows["strategy"] + ": " + interval(rows, "fp", "#.3g"))

    return {
        "network": list(table["network"].drop_duplicates().str.title()),
        "greedy": interval(table[table["strategy"] == "greedy"], "fp", "#.3g"),
        "best heuristic": named(heuristics.tail(1)),
        "worst heuristic": named(heuristics.head(1)),
    }


def from_reference() -> dict[str, str]:
    folder = ROOT / "results" / "reference"
    tables = {path.stem: read_csv(path) for path in folder.glob("tables/*.csv")}
    stages = json.loads((folder / "provenance.json").read_text("utf-8"))["stages"]
    claims, networks = for_reading("claims", tables["claim_evidence"]), tables["networks"]
    experiment, theory = (claims[claims["kind"] == kind] for kind in ("experiment", "theory"))
    readings = tables["sensitivity"].groupby("claim")["verdict"].agg(lambda v: f"{sum(v == 'holds')} of {len(v)}")
    refined = tables["refined"].merge(
        tables["fixation"].query("strategy == 'greedy'")[["network", "r", "fp"]].rename(columns={"fp": "greedy"})
    )
    short = refined["ratio"] < WELL_CERTIFIED
    missed = for_reading("refined", tables["refined"][short])
    return {
        "theory_held": f"{sum(theory['verdict'] == 'holds')} of {len(theory)}",
        "experiment_held": f"{sum(experiment['verdict'] == 'holds')} of {len(experiment)}",
        "experiment_verdicts": grid(
            {
                "claim": experiment["claim"],
                "verdict": experiment["verdict"],
                "readings in which it holds": experiment["claim"].map(readings),
                "why": experiment["key"].map(reasons(tables["fixation"])),
            }
        ),
        "worst_gaps": grid(worst_gap_columns(tables["fixation"])),
        "expected_claims": grid(
            {
                "claim": claims["claim"],
                "verdict": claims["verdict"],
                "worst deviation": claims["worst_deviation"],
                "tolerance": claims["tolerance"],
                "measured as": claims["measure"],
            }
        ),
        "worst_greedy": theory.set_index("key").loc["theorem-3", "evidence"],
        "networks": grid(
            {
                "network": networks["title"],
                "entry": networks["origin"].str.removeprefix("ns:"),
                **networks[["directed", "weighted", "n", "arcs", "k", "credit"]],
            }
        ),
        "below_one": grid(at_strongest_bias(tables["below_one"])),
        "certified": f"{sum(~short)} of {len(short)}",
        "uncertified": grid({name.replace("_", " "): column for name, column in missed.items()}),
        "refined_gain": f"{(refined['fp'] - refined['greedy']).abs().max():.4f}",
        "stages": grid(
            {
                "stage": stages,
                "jobs": [s["jobs"] for s in stages.values()],
                "seconds, summed": [f"{s['seconds']:.0f}" for s in stages.values()],
            }
        ),
    }


def from_measurements() -> dict[str, str]:
    folder = ROOT / "docs" / "measured"
    bench, points, scale, quality = (
        read_csv(folder / f"{name}.csv") for name in ("benchmark", "speed_up", "scale", "quality")
    )
    coverage = pd.concat(map(read_csv, sorted(folder.glob("coverage_*.csv"))), ignore_index=True)

    def measured(work: str, against: str) -> str:
        rows = bench[
            bench["work"].str.contains(work, regex=False) & bench["against"].str.contains(against, regex=False)
        ]
        return number(rows["value"].item())  # fails unless the words name one row

    ranges = [
        f" ({number(low)} to {number(high)})" if low != high else ""
        for low, high in bench[["lowest", "highest"]].to_numpy()
    ]
    return {
        "machine": (folder / "machine.txt").read_text("utf-8").strip(),
        "benchmark": grid(
            {
                "work": bench["work"].mask(bench["work"] == bench["work"].shift(), ""),
                "measure": bench["against"],
                "result": bench["value"].map(number) + (" " + bench["unit"]).fillna("") + ranges,
            }
        ),
        "speed_up": grid(
            {
                **points[["network", "r"]],
                "dual, seconds": points["dual_seconds"].map(number),
                "one plain run, ms": points["plain_run_ms"].map(number),
                "speed-up at equal error": points["plain_same_error"].map(number),
                "at an equal interval": points["plain_same_interval"].map(number),
                "over our forward kernel": points["tuned_same_error"].map(number),
            }
        ),
        "scale": grid(
            {
                "nodes": scale["n"].map(number),
                "r": scale["r"].map("{:g}".format),
                "seconds": scale["seconds"].map(number),
                "GB": scale["gigabytes"].map(number),
                "fp (95% interval)": interval(scale, "fp", ".3f"),
            }
        ),
        "coverage": grid(
            {
                **coverage[["method", "family"]],
                "intervals": coverage["intervals"],
                "coverage (95% interval)": interval(coverage, "coverage", ".3f"),
                "wide, with a notice": coverage["wide_with_notice"],
                "coverage of the rest": coverage["coverage_of_the_narrow"].map("{:.3f}".format),
            }
        ),
        "quality": grid(
            {
                **quality[["side", "nodes", "graphs"]],
                "mean ratio (95% interval)": interval(quality, "mean_ratio", ".5f"),
                "worst ratio": quality["worst_ratio"].map(number),
            }
        ),
        "bound_held": "{upper_bound_held:.0f} of {graphs:.0f}".format(
            **quality.dropna()[["upper_bound_held", "graphs"]].sum()
        ),
        "least_coverage": f"{coverage['coverage'].min():.1%}",
        "least_speed_up": measured("one estimate", "least speed-up over the plain loop at equal standard error"),
        "mean_speed_up": measured("one estimate", "geometric mean over the plain loop at equal standard error"),
        "greedy_speed_up": measured("greedy, Elegans", "speed-up"),
        "workflow_seconds": measured("default workflow", "time, warm"),
        "compile_seconds": measured("default workflow", "compiling its kernels"),
        "million_seconds": measured("greedy, k = 10", "time at 10^6"),
        "million_gigabytes": measured("greedy, k = 10", "memory"),
    }


def from_schema() -> dict[str, str]:
    keys = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8"))["properties"]
    defaults = dict(re.findall(r"^(\w+): (.*)$", (ROOT / "config/config.yaml").read_text("utf-8"), re.MULTILINE))

    def described(properties: dict[str, Any]) -> dict[str, list[str]]:
        return {"key": [f"`{key}`" for key in properties], "meaning": [p["description"] for p in properties.values()]}

    return {
        "strategies": grid(
            {"name": [f"`{name}`" for name in STRATEGIES], "chooses": [s.summary for s in STRATEGIES.values()]}
        ),
        "config_keys": grid(described(keys) | {"default": [f"`{defaults[key]}`" for key in keys]}),
        "network_keys": grid(described(keys["networks"]["items"]["properties"])),
    }


def filled_pages() -> Iterator[tuple[Path, str]]:
    values = from_reference() | from_measurements() | from_schema()
    marked = re.compile(r"<!-- (\w+) -->.*?<!-- /\1 -->", re.DOTALL)
    for page in PAGES:
        yield page, marked.sub(lambda m: f"<!-- {m[1]} -->{values[m[1]]}<!-- /{m[1]} -->", page.read_text("utf-8"))


if __name__ == "__main__":
    for path, text in filled_pages():
        path.write_text(text, "utf-8")
