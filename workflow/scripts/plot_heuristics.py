from fixmax.pipeline.figures import plot_heuristics

plot_heuristics(snakemake)
