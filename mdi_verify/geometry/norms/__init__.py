"""The laws of ‖Ax‖_p and of its increments, for a random matrix A."""
