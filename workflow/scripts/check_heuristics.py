from fixmax.pipeline.steps.centralities import check_heuristics

check_heuristics(snakemake)
