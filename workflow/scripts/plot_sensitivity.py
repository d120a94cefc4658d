from fixmax.pipeline.figures import plot_sensitivity

plot_sensitivity(snakemake)
