"""Fast sampling of random matrices and of the norms of their images."""
