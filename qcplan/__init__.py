"""Acceptance sampling plans for life tests."""
