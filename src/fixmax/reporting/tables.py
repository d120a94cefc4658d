"""Tables as CSV, Markdown and LaTeX, in which a label always stays text."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fixmax.powers import power_of_ten
from fixmax.reporting.wording import visible

_WIDE_RATIO = 10  # between the ends of an interval that has no middle worth quoting
_FLOAT_FORMAT = "%.12g"
_TEXT_COLUMNS = ("network", "strategy", "node", "name", "title", "graph6")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "[": "{[}",
        "*": "{*}",
    },
    **{character: f"${character}$" for character in "<>|"},
    **{
        "≥": r"$\geq$",
        "≤": r"$\leq$",
        "→": r"$\to$",
        "∞": r"$\infty$",
        "⊆": r"$\subseteq$",
        "·": r"$\cdot$",
        "±": r"$\pm$",
    },
    **{"Δ": r"$\Delta$", "Σ": r"$\Sigma$", "ε": r"$\varepsilon$", "δ": r"$\delta$", "η": r"$\eta$"},
}


def write_csv(table: pd.DataFrame, path: str | Path) -> None:
    Path(path).write_bytes(csv_bytes(table))


def csv_bytes(table: pd.DataFrame, has_header: bool = True) -> bytes:
    safe = table.assign(**{column: table[column].map(_not_a_formula) for column in _TEXT_COLUMNS if column in table})
    # Before Python 3.13 a cell is quoted only for the breaks in the line ending, so write both and then drop one.
    text = safe.to_csv(index=False, header=has_header, float_format=_FLOAT_FORMAT, lineterminator="\r\n")
    text = re.sub(r'("[^"]*")|\r\n', lambda found: found[1] or "\n", text)
    return text.encode("utf-8", "backslashreplace")


def as_written(number: float) -> float:
    """Round a number as a CSV file does, so that it can be matched with one that was read from there."""
    return float(_FLOAT_FORMAT % number)


def read_csv(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(
        path,
        keep_default_na=False,
        na_values=[""],
        dtype=dict.fromkeys(_TEXT_COLUMNS, str),
    )


def seed_table(chosen: pd.DataFrame, names: Mapping[str, Mapping[Any, str]]) -> pd.DataFrame:
    """One row for each seed, from a table with a list of them in its column ``seeds``. ``names`` is by network."""
    rows = chosen[["network", "r", "strategy", "seeds"]].explode("seeds").rename(columns={"seeds": "node"})
    rows.insert(3, "rank", rows.groupby(level=0).cumcount() + 1)
    named = [names[network].get(node, "") for network, node in zip(rows["network"], rows["node"], strict=True)]
    return rows.assign(name=named, budget=chosen["budget"])


def value_column(table: pd.DataFrame) -> str:
    """Name the column that holds the seeds' scores: ``share`` with a horizon, and otherwise ``fp``."""
    return "share" if "share" in table else "fp"


def has_several_budgets(table: pd.DataFrame) -> bool:
    return "budget" in table and len(at_first_budget(table)) < len(table)


def at_first_budget(table: pd.DataFrame) -> pd.DataFrame:
    """Give each network's rows for the first of its budgets, which is the one that Figure 3 shows."""
    return table[table["budget"] == table.groupby("network")["budget"].transform("first")]


def write_typeset(csv_path: str | Path, columns: list[str] | None = None) -> None:
    """Write a main table, or some of its columns, as Markdown and LaTeX too, beside its CSV file."""
    path = Path(csv_path)
    table = read_csv(path)
    text = for_reading(path.stem, table[columns] if columns else table)
    path.with_suffix(".md").write_text(markdown(text), "utf-8")
    path.with_suffix(".tex").write_text(latex(text), "utf-8")


def for_reading(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """A main table as text, rounded and laid out for people."""
    if has_several_budgets(table):
        budgets = table["budget"].map("{:.10g}".format)
        table = table.drop(columns="budget")
        table.insert(1, "budget", budgets)
    else:
        table = table.drop(columns="budget", errors="ignore")
    value = value_column(table)
    if name in ("fixation", "refined"):
        exact = {column: table[column].map("{:.10g}".format) for column in ("r", "horizon") if column in table}
        with_errors = table.rename(columns={value: "fp"}).apply(_with_error, axis=1)
        table = table.assign(**exact, **{value: with_errors})
    if name == "fixation":
        point = [column for column in ("network", "budget", "r", "horizon") if column in table]
        wide = table.pivot(index=point, columns="strategy", values=value)[table["strategy"].unique()]
        table = table[point].drop_duplicates().join(wide, on=point).reset_index(drop=True)
    elif name == "refined":
        bounds = {column: table[column].map("{:.4f}".format, na_action="ignore") for column in ("upper_bound", "ratio")}
        if value == "share":  # it can be too small for four decimals
            bounds["upper_bound"] = table["upper_bound"].map("{:.4g}".format, na_action="ignore")
        table = table.drop(columns=["low", "high"]).assign(**bounds)
    return table.astype(object).map(
        lambda cell: "" if pd.isna(cell) else f"{cell:.3g}" if isinstance(cell, float) else str(cell)
    )


def markdown(table: pd.DataFrame) -> str:
    def line(cells: list[str]) -> str:
        escaped = (re.sub(r"[\\`*\[\]<>|$&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", _one_line(cell)) for cell in cells)
        return "| " + " | ".join(escaped) + " |\n"

    return "".join(map(line, [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]))


def latex(table: pd.DataFrame) -> str:
    """A tabular for the booktabs package."""

    def line(cells: list[str]) -> str:
        return " & ".join(_one_line(cell).translate(str.maketrans(_LATEX)) for cell in cells) + r" \\"

    columns = "".join("p{7cm}" if table[column].str.len().max() > 50 else "l" for column in table)
    body = [
        r"\toprule",
        line(list(table.columns)),
        r"\midrule",
        *map(line, table.to_numpy().tolist()),
        r"\bottomrule",
    ]
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *body, "\\end{tabular}\n"])


def _one_line(cell: str) -> str:
    return visible(cell.replace("\n", " "))


def _with_error(row: pd.Series) -> str:
    if math.isnan(row["fp"]):
        return f"{_outwards(row['low'], -1)} to {_outwards(row['high'], 1)}"
    if row["fp"] == 0 and math.isfinite(row.get("log10_low", -math.inf)):  # too small for a float
        return f"{power_of_ten(row['log10_low'], -1)} to {power_of_ten(row['log10_high'], 1)}"
    if 0 < _WIDE_RATIO * row["low"] < row["high"] and row["fp"] < 1e-3:
        return f"{row['low']:.1e} to {row['high']:.1e}"
    error = max(row["fp"] - row["low"], row["high"] - row["fp"])
    if error <= 1e-6 * row["fp"]:
        return f"{row['fp']:.4g}" if row["fp"] < 1e-3 else f"{row['fp']:.4f}"
    if row["low"] > 0 and row["fp"] < 1e-3:
        return f"{row['fp']:.1e} ± {error / row['fp']:.0%}"
    if row["fp"] < 5e-5:
        unit = 10 ** min(-4, math.floor(math.log10(row["high"])) - 1)
        bound = math.ceil(row["high"] / unit) * unit
        return f"< {bound:.4f}" if bound >= 1e-3 else f"< {bound:.1e}"
    if row["fp"] > 1 - 5e-5:
        return f"> {math.floor(row['low'] * 1e4) / 1e4:.4f}"
    if row["fp"] + error > 1 or row["fp"] - error < 0:
        return f"{row['fp']:.4f} -{row['fp'] - row['low']:.4f}/+{row['high'] - row['fp']:.4f}"
    return f"{row['fp']:.4f} ± {error:.4f}"


def _outwards(end: float, direction: int) -> str:
    """Write an interval's end, rounded down if ``direction`` is -1, and up if it is 1."""
    if 0 < end < 1e-3:
        return power_of_ten(math.log10(end), direction)
    return f"{direction * math.ceil(direction * end * 1e4) / 1e4 + 0.0:.4f}"


def _not_a_formula(cell: object) -> object:
    """A spreadsheet would run =1+1. A leading apostrophe is its own mark for text."""
    risky = isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r']", cell) and not re.fullmatch(r"-\d+(\.\d+)?", cell)
    return f"'{cell}" if risky else cell
