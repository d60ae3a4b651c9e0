"""Samples of measurements from a normal lot, for variables plans."""
