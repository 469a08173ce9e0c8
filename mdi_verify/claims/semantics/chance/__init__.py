"""The laws of formulas, and their expectations."""
