"""Fill in the docs' numbers from the reference results and the measurements.

Whatever stands between <!-- NAME --> and <!-- /NAME --> in a page is replaced by the value of that name below.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from figures_for_people import TIMES, duration, rough, survey_columns
from verdict_sentences import on_temperature, reasons, worst_gap_columns

from fixmax.fixation.choice.methods import METHODS, Method, Question
from fixmax.reporting.tables import for_reading, read_csv
from fixmax.selection.strategies import STRATEGIES
from fixmax.theory.readings import PAPERS_LETTER, Reading

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
ORDINARY_SECONDS = 10
WELL_CERTIFIED = 0.97  # of the optimum; the points below it are listed


def number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def grid(columns: dict[str, Any]) -> str:
    rows = [list(columns), ["---"] * len(columns), *zip(*columns.values(), strict=True)]
    return "\n" + "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |\n" for row in rows)


def interval(table: pd.DataFrame, column: str, style: str) -> list[str]:
    rows = table[[column, "low", "high"]].to_numpy()
    return [f"{value:{style}} ({low:{style}} to {high:{style}})" for value, low, high in rows]


def held(verdicts: pd.Series) -> str:
    return f"{sum(verdicts == 'holds')} of {len(verdicts)}"


def at_strongest_bias(table: pd.DataFrame) -> dict[str, list[str]]:
    """For r < 1: greedy beside the heuristics with the highest and the lowest estimate."""
    table = table[(table["r"] == table["r"].min()) & (table["strategy"] != "temperature")].sort_values(
        ["network", "fp"]
    )
    heuristics = table[table["strategy"] != "greedy"].groupby("network")

    def named(rows: pd.DataFrame) -> list[str]:
        return list(rows["strategy"] + ": " + interval(rows, "fp", ".1e"))

    return {
        "network": list(table["network"].drop_duplicates().str.title()),
        "greedy": interval(table[table["strategy"] == "greedy"], "fp", ".1e"),
        "best heuristic": named(heuristics.tail(1)),
        "worst heuristic": named(heuristics.head(1)),
    }


def under_the_wrong_rule(table: pd.DataFrame) -> dict[str, list[str]]:
    theirs, ours = (table[table["chosen_under"] == rule] for rule in ("birth-death", "death-birth"))
    return {
        "network": list(ours["network"].str.title()),
        "seeds for `birth-death`": interval(theirs, "fp", ".3f"),
        "seeds for `death-birth`": interval(ours, "fp", ".3f"),
    }


def at_the_horizon(table: pd.DataFrame) -> dict[str, str]:
    """Describe the run with a horizon: each heuristic's least ratio to greedy over the biases, and who leads."""
    table = table.assign(network=table["network"].str.title(), strategy=table["strategy"].str.removesuffix("-sampled"))
    shares = table.pivot(index=["network", "r"], columns="strategy", values="share")
    heuristics = [name for name in table["strategy"].unique() if name != "greedy"]
    ratios = shares[heuristics].div(shares["greedy"], axis=0)
    least = ratios.groupby("network").min()
    leads = ratios["pagerank"] >= ratios.max(axis=1)
    twitter = table.query("network == 'Twitter' and r == 1").set_index("strategy")
    nodes = (twitter["share"] * twitter["n"]).round()
    return {
        "horizon": f"{table['horizon'].iloc[0]:g}",
        "horizon_ratios": grid({"network": least.index, **least.map("{:.3f}".format)}),
        "horizon_pagerank_leads": f"{leads.sum()} of {len(leads)}",
        "horizon_pagerank_least": f"{least['pagerank'].min():.0%}",
        "horizon_twitter_greedy": number(nodes["greedy"]),
        "horizon_twitter_degree": number(nodes["degree"]),
        "horizon_twitter_temperature": number(nodes["temperature"]),
    }


def with_no_bias(table: pd.DataFrame) -> dict[str, Any]:
    table = table.query("r == 1")
    table = table.assign(network=table["network"].str.title(), strategy=table["strategy"].str.removesuffix("-sampled"))
    shares = table.pivot(index="network", columns="strategy", values="share")[table["strategy"].unique()]
    return {"network": shares.index, **shares.map("{:.3f}".format)}


def over_the_readings(table: pd.DataFrame) -> dict[str, str]:
    holding = table.set_index(list(Reading._fields))["holding"]
    closest = table.loc[table["holding"].idxmax()]
    # The pages say in words which reading that is.
    assert (closest["convention"], closest["edges"]) == ("graph-tool", "reversed")
    return {
        "readings": str(len(table)),
        "readings_range": f"{holding.min()} to {holding.max()}",
        "by_the_letter": str(holding[PAPERS_LETTER]),
        "by_the_closest": str(holding.max()),
        "closeness_gap": f"{closest['closeness_gap']:.2f}",
    }


def from_reference() -> dict[str, str]:
    folder = ROOT / "results" / "reference"
    tables = {path.stem: read_csv(path) for path in folder.glob("tables/*.csv")}
    claims, networks = for_reading("claims", tables["claims"]), tables["networks"]
    experiment = claims.query("kind == 'experiment'")
    theory = claims.query("kind == 'theory' and source == 'paper'")
    own = claims.query("source != 'paper'")
    readings = tables["sensitivity"].groupby("claim")["verdict"].agg(held)
    refined = tables["refined"].merge(
        tables["fixation"].query("strategy == 'greedy'")[["network", "r", "fp"]].rename(columns={"fp": "greedy"})
    )
    short = refined["ratio"] < WELL_CERTIFIED
    missed = for_reading("refined", tables["refined"][short])
    return {
        "theory_held": held(theory["verdict"]),
        "own_held": held(own["verdict"]),
        "experiment_held": held(experiment["verdict"]),
        **over_the_readings(tables["readings"]),
        "experiment_verdicts": grid(
            {
                "claim": experiment["claim"],
                "verdict": experiment["verdict"],
                "readings in which it holds": experiment["claim"].map(readings),
                "why": experiment["key"].map(reasons(tables["fixation"])),
            }
        ),
        "worst_gaps": grid(worst_gap_columns(tables["fixation"])),
        "temperature_matters": on_temperature(tables["sensitivity"]),
        "worst_greedy": theory.set_index("key").loc["theorem-3", "evidence"],
        "networks": grid(
            {
                "network": networks["title"],
                "entry": networks["origin"].str.removeprefix("ns:"),
                **networks[["directed", "weighted", "n", "arcs", "k", "credit"]],
            }
        ),
        "below_one": grid(at_strongest_bias(tables["below_one"])),
        "moran_gaps": grid(worst_gap_columns(tables["birth_death"])),
        "wrong_rule": grid(under_the_wrong_rule(tables["wrong_rule"].query("r == 1.01"))),
        "zealots": grid(with_no_bias(tables["zealots"])),
        **at_the_horizon(tables["horizon"]),
        "certified": f"{sum(~short)} of {len(short)}",
        "uncertified": grid({name.replace("_", " "): column for name, column in missed.items()}),
        "refined_gain": f"{(refined['fp'] - refined['greedy']).abs().max():.4f}",
    }


def _tour(rows: pd.DataFrame) -> str:
    slow = rows[rows["work"].str.startswith("`fixmax") & (rows["value"] > ORDINARY_SECONDS)]
    return ", ".join(f"{row.work.replace('fixmax ', '')} ({duration(row.value)})" for row in slow.itertuples())


def from_measurements() -> dict[str, str]:
    folder = ROOT / "docs" / "measured"
    bench, points, scale, quality = (
        read_csv(folder / f"{name}.csv") for name in ("benchmark", "speed_up", "scale", "quality")
    )
    for_a_horizon = pd.concat(map(read_csv, sorted(folder.glob("*_quality.csv"), reverse=True)), ignore_index=True)
    coverage = pd.concat(map(read_csv, sorted(folder.glob("coverage_*.csv"))), ignore_index=True)
    by_method = coverage.groupby("method", sort=False)

    def measured(work: str, against: str) -> float:
        rows = bench[
            bench["work"].str.contains(work, regex=False) & bench["against"].str.contains(against, regex=False)
        ]
        rows = rows[rows["against"] == against] if len(rows) > 1 else rows
        return rows["value"].item()  # fails unless the words name one row

    gains = points.pivot(index="network", columns="r", values="plain_same_error").map(rough)
    return {
        "machine": (folder / "machine.txt").read_text("utf-8").strip(),
        "times": grid({"question": TIMES, "time": [duration(measured(*words)) for words in TIMES.values()]}),
        "speed_up": grid({"network": gains.index.str.title(), **{f"r = {r:g}": gains[r] for r in gains}}),
        "scale": grid(
            {
                "nodes": scale["n"].map(number),
                "r": scale["r"].map("{:g}".format),
                "time": scale["seconds"].map(duration),
                "GB": scale["gigabytes"].map("{:.1f}".format),
            }
        ),
        "coverage": grid(
            {
                "method": by_method.size().index,
                "families": by_method.size(),
                "intervals": by_method["intervals"].sum().map("{:,}".format),
                "lowest coverage of a family": by_method["coverage"].min().map("{:.3f}".format),
                "without those with a notice": by_method["coverage_of_the_narrow"].min().map("{:.3f}".format),
            }
        ),
        "tour": _tour(bench[bench["part"] == "tour"]),
        "census_time": duration(measured("connected graphs of 9 nodes", "time")),
        "quality": grid(
            {
                "side": quality["side"],
                "nodes, or kind": quality["nodes"],
                "graphs": quality["graphs"],
                "mean ratio (95% interval)": interval(quality, "mean_ratio", ".4f"),
                "worst ratio": quality["worst_ratio"].map(number),
                "with the notice": quality["with_notice"],
                "their mean": quality["their_mean_ratio"].map(number, na_action="ignore").fillna(""),
                "their worst": quality["their_worst_ratio"].map(number, na_action="ignore").fillna(""),
            }
        ),
        "survey": grid(survey_columns(read_csv(folder / "survey.csv"))),
        "spread_quality": grid(
            {
                **for_a_horizon[["side", "graphs"]],
                "mean ratio (95% interval)": interval(for_a_horizon, "mean_ratio", ".4f"),
                "worst ratio": for_a_horizon["worst_ratio"].map(number),
                "upper bounds that held": for_a_horizon["upper_bound_held"].map(number, na_action="ignore").fillna(""),
            }
        ),
        "bound_held": "{upper_bound_held:.0f} of {graphs:.0f}".format(
            **quality.dropna(subset="upper_bound_held")[["upper_bound_held", "graphs"]].sum()
        ),
        "far_off": f"{coverage['far_off'].sum():.0f}",
        "mild_with_notice": f"{quality['mild_with_notice'].sum()} of {quality['mild'].sum()}",
        "least_coverage": f"{coverage['coverage'].min():.1%}",
        "least_speed_up": rough(
            measured("one estimate", "least speed-up over the plain loop at equal standard error"), 1
        ),
        "mean_speed_up": rough(
            measured("one estimate", "geometric mean over the plain loop at equal standard error"), 1
        ),
        "least_interval_gain": rough(
            measured("one estimate", "least speed-up over the plain loop at an equal reported"), 1
        ),
        "mean_interval_gain": rough(
            measured("one estimate", "geometric mean over the plain loop at an equal reported"), 1
        ),
        "greedy_speed_up": rough(measured("greedy, Elegans", "speed-up"), 1),
        "moran_speed_up": rough(measured("Moran process, one random", "speed-up")),
        "constraints_factor": rough(bench.loc[bench["against"].str.contains("candidates"), "value"].max()),
        "workflow_time": duration(measured("default workflow", "time, warm")),
        "compile_time": duration(measured("default workflow", "compiling its kernels")),
        "million_time": duration(measured("greedy, k = 10", "time at 10^6")),
        "million_gigabytes": rough(measured("greedy, k = 10", "memory"), 1),
    }


def from_schema() -> dict[str, str]:
    keys = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8"))["properties"]
    defaults = dict(re.findall(r"^(\w+): (.*)$", (ROOT / "config/config.yaml").read_text("utf-8"), re.MULTILINE))

    def described(properties: dict[str, Any]) -> dict[str, list[str]]:
        return {"key": [f"`{key}`" for key in properties], "meaning": [p["description"] for p in properties.values()]}

    def commands(method: Method) -> str:
        return ", ".join(f"`{question.value}`" for question in Question if method.answers(question))

    return {
        "methods": grid(
            {
                "`method`": [f"`{method.name}`" for method in METHODS],
                "how": [method.how for method in METHODS],
                "answers": map(commands, METHODS),
                "needs": [", ".join(need.words for need in method.needs) for method in METHODS],
                "`auto` uses it": [method.auto_words for method in METHODS],
            }
        ),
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
