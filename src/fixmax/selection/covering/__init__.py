"""Seeds for r > 1: cover as many sampled sets of the dual as possible."""
