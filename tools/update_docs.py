"""Fill in the docs."""
