from fixmax.pipeline.steps.figures import plot_sensitivity

plot_sensitivity(snakemake)
