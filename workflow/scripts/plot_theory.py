from fixmax.pipeline.steps.figures import plot_theory

plot_theory(snakemake)
