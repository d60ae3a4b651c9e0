"""A column's cells as times, statuses and counts."""
