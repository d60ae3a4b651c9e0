"""A sampling table of the user's own, from a CSV file or a workbook."""
