"""Random embeddings, their distortion and their chance of failure."""
