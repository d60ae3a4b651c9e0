"""Counts of failures: sampling models, stages, the exact recursion, and what a search must meet."""
