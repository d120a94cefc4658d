from fixmax.pipeline.figures import plot_theory

plot_theory(snakemake)
