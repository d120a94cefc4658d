from fixmax.pipeline.sampling import centrality_seeds

centrality_seeds(snakemake)
