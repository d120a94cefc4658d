"""What methods share: the sampling loop, intervals, and linear algebra that keeps its digits."""
