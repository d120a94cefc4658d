from fixmax.pipeline.steps.theory import check_slope

check_slope(snakemake)
