"""Laws with a density, and certified integrals against it."""
