"""The terms of a claim along a family of cases, each between two elementary terms in k.

Every rule is an identity or an inequality that holds for all large k. Nothing is fitted.
"""
