"""What each column of a table of results holds."""
