"""Results in words and tables, shared by the terminal and the reports."""
