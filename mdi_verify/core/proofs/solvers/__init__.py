"""Procedures that decide a goal: branch and bound, successive differences and z3."""
