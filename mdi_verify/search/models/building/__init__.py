"""From free parameters to models that meet the hypotheses, in floats or in fractions."""
