"""The axes of sequences, vectors and matrices."""
