"""Terms in normal form, the regions that they live on, and their ranges and signs there."""
