"""Forward runs that are steered to fixation, and weighted to make up for it. For r < 1."""
