"""Checking a certificate: goals, the rules that reduce them, and what the rules call."""
