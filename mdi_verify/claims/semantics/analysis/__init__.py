"""Integrals and long sums of formulas, with proved remainders."""
