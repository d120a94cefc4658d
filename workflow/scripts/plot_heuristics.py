from fixmax.pipeline.steps.figures import plot_heuristics

plot_heuristics(snakemake)
