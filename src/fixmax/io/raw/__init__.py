"""From a file to its bytes, text and lines, within the limits on size."""
