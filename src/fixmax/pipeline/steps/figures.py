"""Steps that draw."""

from pathlib import Path

import pandas as pd

from fixmax.pipeline.job import Job, step
from fixmax.reporting.budgets_figure import draw_budgets
from fixmax.reporting.heuristics_figure import draw_heuristics
from fixmax.reporting.tables import at_first_budget, read_csv
from fixmax.reporting.theory_figures import draw_theory
from fixmax.reporting.verdict import missing_note


@step
def plot_heuristics(job: Job) -> None:
    table = at_first_budget(_rows_to_draw(job))
    spent = {name: table.loc[table["network"] == name, "budget"].iloc[0] for name in job.params.with_costs}
    draw_heuristics(table, job.params.titles, job.output, missing_note(job.params.missing), spent=spent)


@step
def plot_budgets(job: Job) -> None:
    note = missing_note(job.params.missing)
    draw_budgets(_rows_to_draw(job), job.params.titles, job.output, note, with_costs=job.params.with_costs)


def _rows_to_draw(job: Job) -> pd.DataFrame:
    """The figure has one curve for the paper's temperature: its formula, `strength`, where that was scored."""
    table = read_csv(job.input.table)
    if "strength" in set(table["strategy"]):
        return table[table["strategy"] != "temperature"]
    return table


@step
def plot_theory(job: Job) -> None:
    for table in map(Path, job.input.tables):
        draw_theory(table.stem, read_csv(table), [path for path in job.output if Path(path).stem == table.stem])


@step
def plot_sensitivity(job: Job) -> None:
    from fixmax.reporting.sensitivity_figure import draw_sensitivity  # only this one waits for seaborn

    draw_sensitivity(read_csv(job.input.table), job.output)
