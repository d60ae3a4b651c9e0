"""Products, lots and switching, as values and rules. Nothing here reads or writes a file."""
