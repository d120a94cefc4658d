"""Seeds for r < 1: race them on guided runs."""
