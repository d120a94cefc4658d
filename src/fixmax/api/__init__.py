"""The public functions, a file for each question. Each checks its arguments, and hands the engine two values."""
