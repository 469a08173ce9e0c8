"""The words around formulas: what they assume, and what they conclude."""
