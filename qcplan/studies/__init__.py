"""Simulation studies and redundant systems."""
