"""Failures that come at a constant rate over the total time on test, for MTBF plans."""
