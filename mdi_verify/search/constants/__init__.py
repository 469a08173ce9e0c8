"""Unspecified constants: what the cases need, and whether that grows without bound."""
