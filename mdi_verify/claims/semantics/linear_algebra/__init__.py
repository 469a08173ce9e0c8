"""Vectors and matrices of values."""
