"""The names and defaults of the options. Nothing heavy is imported, so that ``fixmax --help`` is quick."""

HEURISTICS = ("degree", "strength", "temperature", "pagerank", "eigenvector", "betweenness", "closeness")
# What the paper calls temperature is `strength` here.
PAPER_HEURISTICS = ("degree", "strength", "pagerank", "eigenvector", "betweenness", "closeness")
PAPER_BUDGET = "5%"
COMPARED_BY_DEFAULT = (*PAPER_HEURISTICS, "greedy")
PAYOFFS = ("averaged", "accumulated")
PLACEMENTS = ("uniform", "temperature")
CONVENTIONS = ("outgoing", "incoming", "graph-tool")

DEFAULT_BIASES = (1.0, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5, 2.0)
BIAS_RANGE = (1e-100, 1e100)
DEFAULT_TOLERANCE = 0.002
NODE_TOLERANCE = 0.02  # for each node's chance of being a mutant
SMALLEST_TOLERANCE = 1e-6
DEFAULT_RELATIVE_TOLERANCE = 0.2
MEAN_RELATIVE_TOLERANCE = 0.05  # for a time or a slope
AMPLIFY_BIASES = (0.9, 0.95, 0.99, 1.01, 1.05, 1.1, 1.2, 1.5, 2.0)
AMPLIFY_RELATIVE_TOLERANCE = 0.02  # graphs differ from the complete one by far less than the usual 0.2
DEFAULT_WEIGHT = "weight"
# The arguments of ``load`` that are also command-line options and keys of a network in the config.
READING_KEYS = (
    "directed",
    "weight",
    "reverse",
    "columns",
    "format",
    "header",
    "labels",
    "sheet",
    "count_repeats",
    "sizes",
    "no_reverse",
    "no_loops",
)

# Okabe and Ito's colour-blind-safe palette, less its yellow, which fades in print.
BLUE, ORANGE, GREEN, PINK, SKY, RED, BLACK = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"
