"""The report: one self-contained page, and the same verdict in a few lines of text."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from fixmax.reporting.tables import for_reading
from fixmax.reporting.wording import visible


def missing_note(missing: Sequence[str]) -> str:
    """What to say about networks that could not be had, given their titles."""
    if not missing:
        return ""
    return (
        f"{' and '.join(missing)} {'is' if len(missing) == 1 else 'are'} missing. To supply "
        f"{'it' if len(missing) == 1 else 'them'}, run again with a connection to Netzschleuder, "
        "or set FIXMAX_NETZSCHLEUDER to a mirror (a URL or a folder)."
    )


def verdict_lines(tables: Mapping[str, pd.DataFrame], missing: Mapping[str, str]) -> list[str]:
    """``missing`` maps a title to the reason. Lines that are indented belong to the one above."""
    claims, forward = tables["claims"], tables["forward"]
    lines = [f"Networks run: {', '.join(tables['networks']['title'])}."]
    if missing:
        lines += [missing_note(list(missing)), *(f"  {title}: {reason}" for title, reason in missing.items())]
    for kind in "theory", "experiment":
        verdicts = claims.loc[claims["kind"] == kind].set_index("claim")["verdict"]
        counts = verdicts.value_counts()
        rest = "".join(
            f", {counts[verdict]} {word}"
            for verdict, word in (("fails", "do not"), ("not run", "not run"))
            if verdict in counts
        )
        lines.append(f"{kind.capitalize()}: {counts.get('holds', 0)} of {len(verdicts)} claims hold{rest}.")
        lines += [f"  Does not hold: {claim}." for claim in verdicts.index[verdicts == "fails"]]
    lines.append(f"Forward simulation agrees with the engine at {forward['agrees'].sum()} of {len(forward)} points.")
    outcomes = tables["reference_check"].groupby("outcome", sort=False)["network"].agg(", ".join)
    lines.append(f"Reference results: {'; '.join(f'{outcome} ({names})' for outcome, names in outcomes.items())}.")
    return [visible(line.replace("\n", " ")) for line in lines]


def render(
    verdict: Sequence[str],
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, tuple[Path, str]],
    provenance: Mapping[str, Any],
) -> str:
    """``figures`` maps a name to a PNG file and its caption."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template("page.html.j2").render(
        verdict=verdict,
        figures={
            name: (base64.b64encode(path.read_bytes()).decode(), caption) for name, (path, caption) in figures.items()
        },
        tables={name: for_reading(name, table) for name, table in tables.items()},
        provenance=provenance,
        config=yaml.safe_dump(provenance["config"], sort_keys=False, default_flow_style=None, allow_unicode=True),
    )
