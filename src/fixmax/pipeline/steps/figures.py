"""Steps that draw."""

from pathlib import Path

from fixmax.pipeline.job import Job, step
from fixmax.reporting.heuristics_figure import draw_heuristics
from fixmax.reporting.page import missing_note
from fixmax.reporting.tables import read_csv
from fixmax.reporting.theory_figures import draw_theory


@step
def plot_heuristics(job: Job) -> None:
    draw_heuristics(read_csv(job.input.table), job.params.titles, job.output, missing_note(job.params.missing))


@step
def plot_theory(job: Job) -> None:
    for table in map(Path, job.input.tables):
        draw_theory(table.stem, read_csv(table), [path for path in job.output if Path(path).stem == table.stem])


@step
def plot_sensitivity(job: Job) -> None:
    from fixmax.reporting.sensitivity_figure import draw_sensitivity  # only this one waits for seaborn

    draw_sensitivity(read_csv(job.input.table), job.output)
