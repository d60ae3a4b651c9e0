"""How the rows of a sheet become tables that have one row for each unit, or for each test."""
