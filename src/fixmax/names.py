"""The names and defaults of the options. Nothing heavy is imported, so that ``fixmax --help`` is quick."""

HEURISTICS = ("degree", "temperature", "pagerank", "eigenvector", "betweenness", "closeness")
SAMPLED_HEURISTICS = ("betweenness-sampled", "closeness-sampled")
PAPER_STRATEGIES = (*HEURISTICS, "greedy")
# These choose anew for each r. The others choose once.
BIAS_AWARE_STRATEGIES = ("greedy", "exhaustive", "refined")
STRATEGIES = (*HEURISTICS, *SAMPLED_HEURISTICS, "random", "neutral", *BIAS_AWARE_STRATEGIES)

METHODS = ("auto", "exact", "dual", "forward")
CONVENTIONS = ("outgoing", "incoming")

DEFAULT_BIASES = (1.0, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5, 2.0)
DEFAULT_TOLERANCE = 0.002
DEFAULT_WEIGHT = "weight"
# The arguments of ``load`` that are also command-line options and keys of a network in the config.
READING_KEYS = ("directed", "weight", "reverse", "columns", "format", "header", "labels", "sheet", "count_repeats")
