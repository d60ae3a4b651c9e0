"""What a cell or a heading says, and how a message quotes it."""
