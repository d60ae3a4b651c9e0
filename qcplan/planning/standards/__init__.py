"""Sampling tables and their switching rules.

docs/aql.md says where the numbers of the built-in standards come from, and how far they were
checked.
"""
