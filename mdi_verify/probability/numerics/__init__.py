"""Certified numerical methods that the laws are built on."""
