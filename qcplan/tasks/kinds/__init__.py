"""The inputs of each requirement that has a type of plan of its own."""
