"""The results of one lot, unit by unit."""
