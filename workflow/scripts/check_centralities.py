from fixmax.pipeline.steps.centralities import check_centralities

check_centralities(snakemake)
