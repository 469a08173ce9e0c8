"""Laws that are known from samples, and finite-sample bounds."""
