"""Bounded sets in ℝⁿ, with their radius and Gaussian complexity."""
