"""Pictures of the answers. Each function gives a matplotlib ``Figure``, which needs no display."""
