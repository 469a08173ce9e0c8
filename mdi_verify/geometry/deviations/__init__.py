"""How far ‖Ax‖ strays from its typical value, uniformly over a set."""
