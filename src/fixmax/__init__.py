"""Fixation probabilities and seed selection in the biased voter process."""

__version__ = "1.0.0"
