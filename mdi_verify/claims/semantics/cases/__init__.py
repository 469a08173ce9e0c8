"""The data of a case: arrays, and the joint law of the random variables."""
