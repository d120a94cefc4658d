from fixmax.fixation.dual.scorer import estimates

where_needed = estimates
