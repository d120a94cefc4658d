"""The report: one self-contained page."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from fixmax.reporting.tables import for_reading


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
