"""Steps that write the results for people: the page, the verdict, and tables to paste into a text."""

from pathlib import Path

from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.pipeline import provenance
from fixmax.pipeline.job import Job, step, write_json
from fixmax.reporting import page, tables
from fixmax.resources import project_root


@step
def typeset_tables(job: Job) -> None:
    for source, markdown, latex in zip(job.input.tables, job.output.markdown, job.output.latex, strict=True):
        table = tables.for_reading(Path(source).stem, tables.read_csv(source))
        Path(markdown).write_text(tables.markdown(table), "utf-8")
        Path(latex).write_text(tables.latex(table), "utf-8")


@step
def write_report(job: Job) -> None:
    read = {Path(path).stem: tables.read_csv(path) for path in job.input.tables}
    fingerprints = dict(zip(read["networks"]["network"], read["networks"]["fingerprint"], strict=True))
    facts = provenance.describe(job.params.config, fingerprints, Path(job.output.page).with_name("logs"))
    captions = project_root() / "workflow" / "report"
    figures = {
        path.stem: (path, (captions / f"{path.stem}.rst").read_text("utf-8")) for path in map(Path, job.input.figures)
    }
    verdict = page.verdict_lines(read, job.params.missing)
    if (rule := job.params.config["rule"]) != PAPER_RULE:
        verdict.insert(1, f"The experiment ran under {rule} updating. Its verdicts say nothing of the paper's rule.")
    if facts["notices"]:
        verdict += [
            "Notices from the jobs (the page has them all):",
            *(f"  {notice}" for notice in facts["notices"][:5]),
        ]
    write_json(facts, job.output.provenance, indent=1)
    Path(job.output.verdict).write_text("\n".join(verdict) + "\n", "utf-8")
    Path(job.output.page).write_text(page.render(verdict, read, figures, facts), "utf-8")
