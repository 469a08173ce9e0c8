"""The order of work on a claim. `check.check` is the way in."""
