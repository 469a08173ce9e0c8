"""What the prose assumes, as typed conditions."""
