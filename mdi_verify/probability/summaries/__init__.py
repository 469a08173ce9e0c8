"""Numbers that describe a law, beyond those that are its methods."""
