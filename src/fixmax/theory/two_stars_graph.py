"""The graph and the seed sets of ``two_stars``. They stand apart so that drawing them need not load the solvers."""

POSITIONS = {
    "a1": (-2, 0.7),
    "a2": (-2, -0.7),
    "A": (-1, 0),
    "m": (0, 0),
    "B": (1, 0),
    "b1": (2, 0.7),
    "b2": (2, -0.7),
}
EDGES = [("a1", "A"), ("a2", "A"), ("A", "m"), ("m", "B"), ("B", "b1"), ("B", "b2")]
SEED_SETS = {
    "both hubs": ("A", "B"),
    "hub and middle": ("A", "m"),
    "hub and its leaf": ("A", "a1"),
    "hub and far leaf": ("A", "b1"),
    "two leaves": ("a1", "b1"),
}
