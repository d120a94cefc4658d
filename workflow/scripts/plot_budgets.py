from fixmax.pipeline.steps.figures import plot_budgets

plot_budgets(snakemake)
