"""Solvers that work on whole arrays of problems at once."""
