"""A paper's LaTeX files as claims to check, and a list of what could not be read."""
