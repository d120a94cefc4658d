"""The public functions, a file for each question. Each checks its arguments, and hands the engine two values."""

from fixmax.api.results import Selection

__all__ = ["Selection"]  # results that were pickled by release 1.0 look for it here
