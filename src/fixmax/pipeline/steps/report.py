"""Steps that write the results for people: the page, the verdict, and the record of what made them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fixmax.pipeline import provenance
from fixmax.pipeline.catalogue import is_papers
from fixmax.pipeline.config import CAMPAIGN_KEYS, departure_from_paper
from fixmax.pipeline.job import Job, step, write_json
from fixmax.reporting import page, tables
from fixmax.reporting.verdict import verdict_lines
from fixmax.resources import project_root

_MOST_NOTICES = 5  # in the verdict


@step
def record_experiment(job: Job) -> None:
    """Write provenance.json for a run that stops short of the report."""
    results = Path(job.input.networks).parents[1]
    _write_provenance(job.params.config, tables.read_csv(job.input.networks), results / "provenance.json")


@step
def write_report(job: Job) -> None:
    config = job.params.config
    read = {Path(path).stem: tables.read_csv(path) for path in [*job.input.tables, *job.input.stored]}
    facts = _write_provenance(config, read["networks"], Path(job.output.provenance))
    figures = {path.stem: (path, _caption(path.stem, config)) for path in map(Path, job.input.figures)}
    verdict = verdict_lines(read, job.params.missing, departure_from_paper(config))
    if facts["notices"]:
        verdict.append("Notices from the jobs (the page has them all):")
        verdict += [f"  {notice}" for notice in facts["notices"][:_MOST_NOTICES]]
    Path(job.output.verdict).write_text("\n".join(verdict) + "\n", "utf-8")
    Path(job.output.page).write_text(page.render(verdict, read, figures, facts), "utf-8")


def _write_provenance(config: dict[str, Any], networks: pd.DataFrame, path: Path) -> dict[str, Any]:
    fingerprints = dict(zip(networks["network"], networks["fingerprint"], strict=True))
    if config["horizon"] is None:
        config = {key: value for key, value in config.items() if key not in ("horizon", *CAMPAIGN_KEYS)}
    facts = provenance.describe(config, fingerprints, path.with_name("logs"))
    write_json(facts, path, indent=1)
    return facts


def caption_file(result: str, config: Mapping[str, Any]) -> str:
    """Give the file in workflow/report/ that describes a table or a figure. Some have another with a horizon."""
    with_horizon = f"horizon/{result}.rst"
    if config["horizon"] is not None and (project_root() / "workflow" / "report" / with_horizon).exists():
        return with_horizon
    return f"{result}.rst"


def _caption(figure: str, config: Mapping[str, Any]) -> str:
    text = (project_root() / "workflow" / "report" / caption_file(figure, config)).read_text("utf-8")
    if figure != "heuristics":
        return text
    if departure_from_paper(config):
        return f"Drawn like the paper's Figure 3, but this is not its experiment. {text}"
    if all(map(is_papers, config["networks"])):
        return f"The paper's Figure 3, redrawn from this run. {text}"
    return f"The paper's Figure 3, redrawn from this run, with networks of your own beside its own. {text}"
