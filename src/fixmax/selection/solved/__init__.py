"""The best choice from exact values."""
